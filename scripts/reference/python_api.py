"""The page of the Python API, made from the signatures and Google-style docstrings of the public names."""

import ast
import functools
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from scripts.reference.markdown import code_list, prose

INTRODUCTION = """\
# Python API

The names on this page are public, and later releases keep them. Other modules may change. None of them needs ROS.

```python
from anaconda_ros.report import write_report
from anaconda_ros.site import paper_scene
from anaconda_ros.study import simulate

site = paper_scene(seed=0)  # or load_site("site.yaml")
result = simulate(site, "anaconda", rounds=300, neighbors=3)
write_report("out/first", site, result)
```

[The glossary](../concepts/glossary.md) defines the terms."""

MODULES = ("site", "study", "report", "policies", "coverage", "ptz", "errors")
SECTIONS = ("Args", "Attributes", "Returns", "Yields", "Raises")
LINE_LENGTH = 88
# The attributes of these classes are the keys of a section of the site file, and are described there.
SITE_KEYS = {
    "Camera": "cameras",
    "Device": "device",
    "Disc": "fov",
    "Origin": "origin",
    "Ptz": "fov",
    "Target": "targets",
    "Zone": "zones",
}
# These members mostly serve the package itself, so the page only names them.
GEOMETRY = {"aims", "eye_height", "reach_for", "steepest_rise", "view", "whole_view"}
NAMED_ONLY = {
    "Accounts": {"add_round"},
    "Detector": {"detect"},
    "Disc": GEOMETRY,
    "Gains": {"centres", "expected_gain", "surroundings"},
    "Objective": {"overlapping", "scorer"},
    "Policy": {"remove_candidate", "set_bandwidth", "set_candidate", "set_gains"},
    "Ptz": GEOMETRY | {"range_at"},
    "Result": {"is_about_ages"},
    "Site": {"layers", "offers", "walled_in"},
}


def blocks() -> Iterator[str]:
    yield INTRODUCTION
    modules = [importlib.import_module(f"anaconda_ros.{name}") for name in MODULES]
    public = {module: {name: getattr(module, name) for name in _public_names(module)} for module in modules}
    everything = [thing for things in public.values() for thing in things.values()]
    for module, things in public.items():
        yield f"## {module.__name__}"
        yield prose((module.__doc__ or "").split("\n\n")[0])  # the rest is for contributors
        for name, thing in things.items():
            yield f"### {name}"
            yield from _class(thing, everything) if inspect.isclass(thing) else _function(thing)


def _public_names(module: Any) -> list[str]:
    return getattr(module, "__all__", [name for name in vars(module) if not name.startswith("_")])


def _function(function: Any) -> Iterator[str]:
    yield _code_block(function.__name__, _parameters(function), _return_type(function))
    yield from _docstring(function.__doc__)


def _class(cls: Any, everything: list[Any]) -> Iterator[str]:
    is_error = issubclass(cls, Exception)
    if not is_error:
        yield _code_block(f"class {cls.__name__}", _parameters(cls), "")
    if section := SITE_KEYS.get(cls.__name__):
        yield from _docstring(cls.__doc__.partition("Attributes:")[0])
        yield f"Its attributes are described under [`{section}`](site-keys.md#{section}) in the site file's keys."
    else:
        yield from _docstring(cls.__doc__)
    base = next((base for base in cls.__mro__[1:] if base in everything or is_error), None)
    if base:
        yield f"A subclass of `{base.__name__}`."
    named_only = NAMED_ONLY.get(cls.__name__, set())
    assert named_only <= set(dir(cls)), f"NAMED_ONLY lists a member that {cls.__name__} lacks"
    for name, member in vars(cls).items():
        is_inherited = base and hasattr(base, name)
        if not (name.startswith("_") or is_inherited or name in named_only):
            yield from _member(name, member)
    if named_only:
        yield f"`help({cls.__name__})` also describes {code_list(sorted(named_only))}."


def _member(name: str, member: Any) -> Iterator[str]:
    """Describe a method or a property. Other attributes are described in the class's docstring."""
    if isinstance(member, staticmethod | classmethod):
        member = member.__func__
    if inspect.isfunction(member):
        name += f"({', '.join(_parameters(member))})"
    elif not isinstance(member, property | functools.cached_property):
        return
    abstract = " (abstract)" if getattr(member, "__isabstractmethod__", False) else ""
    summary, *details = list(_docstring(member.__doc__)) or [""]
    yield f"**`{name}`**{abstract}: {summary}".rstrip(": ")
    yield from details


def _parameters(function: Any) -> list[str]:
    """Return the parameters with their defaults. Types are left out, since their text varies with numpy's version."""
    written: list[str] = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(text.startswith("*") for text in written):
            written.append("*")
        text = str(parameter.replace(annotation=parameter.empty))
        if parameter.name not in ("self", "cls"):
            written.append(re.sub(r"<.*>", "...", text))  # such a default has no source form
    return written


def _return_type(function: Any) -> str:
    definition = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    assert isinstance(definition, ast.FunctionDef) and definition.returns
    return f" -> {ast.unparse(definition.returns)}"


def _code_block(name: str, parameters: list[str], ending: str) -> str:
    lines = textwrap.wrap(f"{name}({', '.join(parameters)}){ending}", LINE_LENGTH, subsequent_indent="    ")
    return "\n".join(["```python", *lines, "```"])


def _docstring(docstring: str | None) -> Iterator[str]:
    """Turn a Google-style docstring into paragraphs and lists."""
    for paragraph in re.split(r"\n\n+", inspect.cleandoc(docstring or "").strip()):
        first_line, _, rest = paragraph.partition("\n")
        section = first_line.removesuffix(":")
        if paragraph.startswith("    "):
            yield f"```text\n{textwrap.dedent(paragraph)}\n```"
        elif section not in SECTIONS:
            yield prose(paragraph)
        elif section in ("Returns", "Yields"):
            yield f"*{section}:* {prose(' '.join(rest.split()))}"
        else:
            # An entry's further lines are indented more than its first.
            entries = [" ".join(entry.split()) for entry in re.split(r"\n(?=\S)", textwrap.dedent(rest))]
            named = [prose(re.sub(r"^`?([^:`]+)`?:", r"`\1`:", entry)) for entry in entries]
            if section == "Raises":
                yield from (f"*Raises* {entry}" for entry in named)
                continue
            if section == "Attributes" and "Args:" in (docstring or ""):
                yield "*Attributes:*"
            yield "\n".join(f"- {entry}" for entry in named)
