"""The page of launch arguments, made from the launch files' ARGUMENTS tables. It needs no `launch`."""

import ast
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from anaconda_ros.nodes.bringup.launch_arguments import REQUIRED, default_texts, describe
from scripts.reference.markdown import code_list, prose, table

INTRODUCTION = """\
# Launch arguments

Start a launch file with `ros2 launch anaconda_ros FILE NAME:=VALUE`. Each file takes some of
[the arguments](#arguments), and may change their defaults."""


def blocks() -> Iterator[str]:
    yield INTRODUCTION
    names: set[str] = set()
    for path in sorted(Path("launch").glob("*.launch.py")):
        module = ast.parse(path.read_text(encoding="utf-8"))
        arguments = _arguments_of(module)
        names.update(arguments)
        yield f"## {path.name}"
        yield prose(ast.get_docstring(module) or "")
        yield _summary(arguments)

    yield "## Arguments"
    defaults = default_texts(dict.fromkeys(sorted(names), ...))
    rows = [(f"`{name}`", f"`{text}`" if text else "", prose(describe(name, ...))) for name, text in defaults.items()]
    yield table(["argument", "default", "meaning"], rows)


def _arguments_of(module: ast.Module) -> dict[str, Any]:
    """Evaluate a launch file's ARGUMENTS, and nothing else in it. Paths stay relative to the package."""
    assignments = {ast.unparse(node.targets[0]): node.value for node in module.body if isinstance(node, ast.Assign)}
    return eval(ast.unparse(assignments["ARGUMENTS"]), {"REQUIRED": REQUIRED, "package_file": str})


def _summary(arguments: dict[str, Any]) -> str:
    texts = default_texts(arguments)
    lists = {
        "Required": [name for name, default in arguments.items() if default is REQUIRED],
        "Its own defaults": [
            f"{name}:={texts[name]}" for name, default in arguments.items() if default not in (REQUIRED, ...)
        ],
        "With the usual defaults": [name for name in texts if arguments.get(name, ...) is ...],
    }
    return "\n".join(f"- {label}: {code_list(names)}" for label, names in lists.items() if names)
