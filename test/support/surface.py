"""What users build on, described as JSON, so that a release can be recorded and later code held to it.

Every description is a tree of dictionaries. Later code may add keys, and must keep all others with their values.
To record a release, run this file with that release installed: `python test/support/surface.py FOLDER`.
The nodes' graphs and the stored files are recorded as the tests in test/release read them.
"""

import argparse
import ast
import contextlib
import dataclasses
import importlib
import inspect
import json
import runpy
import sys
from pathlib import Path
from unittest import mock

PUBLIC_PACKAGES = ("site", "coverage", "policies", "study", "report", "ptz")
# Not in any `__all__`, but public functions hand them out.
RETURNED_CLASSES = ("report.comparison.Comparison", "report.comparison.Series", "report.replay.Frame")
SAMPLE_VALUES = ("-360", "0", "0.001", "0.1", "1", "2.5", "1000", "3600", "100000", "2147483647", "1,2", "text")


def broken_promises(released, now, path=""):
    """One line for each thing in `released` that `now` lacks or has changed."""
    if not (isinstance(released, dict) and isinstance(now, dict)):
        return [] if released == now else [f"{path}: was {released!r}, is {now!r}"]
    lines = [f"{path}/{key}: is gone" for key in released if key not in now]
    for key in released.keys() & now.keys():
        lines += broken_promises(released[key], now[key], f"{path}/{key}")
    return sorted(lines)


def rounded(content):
    """The same JSON, without the last digits of its floats, which differ between versions of numpy and shapely."""
    return json.loads(json.dumps(content), parse_float=lambda text: round(float(text), 6))


def figures(content):
    """The same JSON with each text blanked, since wording may improve, and each float to three digits."""
    if isinstance(content, dict | list):
        pairs = content.items() if isinstance(content, dict) else enumerate(content)
        return {key: figures(value) for key, value in pairs}
    if isinstance(content, float):
        return float(f"{content:.3g}")
    return "" if isinstance(content, str) else content


def library():
    """Every public name, with its arguments and members."""
    found = {}
    for package in PUBLIC_PACKAGES:
        module = importlib.import_module(f"anaconda_ros.{package}")
        found |= {f"{package}.{name}": _describe(getattr(module, name)) for name in module.__all__}
    for path in ("errors.InputError", "errors.RunError", *RETURNED_CLASSES):
        module, _, name = path.rpartition(".")
        found[path] = _describe(getattr(importlib.import_module(f"anaconda_ros.{module}"), name))
    return found


def _describe(thing):
    if not inspect.isclass(thing):
        return _signature(thing)
    bases = {base.__name__: True for base in thing.__mro__[1:-1]}
    if issubclass(thing, Exception):
        return {"bases": bases}
    members = {field.name: {} for field in dataclasses.fields(thing)} if dataclasses.is_dataclass(thing) else {}
    for name, member in inspect.getmembers(thing):
        if not name.startswith("_"):
            members[name] = _signature(member) if inspect.isfunction(member) else {}
    must_write = sorted(getattr(thing, "__abstractmethods__", ()))
    return _signature(thing) | {"bases": bases, "members": members, "must_write": must_write}


def _signature(function):
    parameters = inspect.signature(function).parameters.values()
    return {
        "required": [p.name for p in parameters if p.default is p.empty],
        "positions": {p.name: n for n, p in enumerate(parameters) if p.kind is p.POSITIONAL_OR_KEYWORD},
        "defaults": {p.name: repr(p.default) for p in parameters if p.default is not p.empty},
    }


def flags():
    """Every command's flags and positional arguments, and some values that each accepts."""
    from anaconda_ros.cli.main import main

    def parser_for(*arguments):
        with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit) as parse:
            with contextlib.suppress(SystemExit):
                main(list(arguments))
            return parse.call_args.args[0]

    # A command's flags are only added when it is the one that was asked for.
    return {name: _flags_of(_subcommands(parser_for(name))[name]) for name in _subcommands(parser_for())}


def _subcommands(parser):
    return next((action.choices for action in parser._actions if isinstance(action, argparse._SubParsersAction)), {})


def _flags_of(parser):
    found = {name: _flags_of(child) for name, child in _subcommands(parser).items()}
    for n, action in enumerate(action for action in parser._actions if not action.option_strings):
        found[f"argument {n}"] = {"count": action.nargs}
    for action in parser._actions:
        accepted = {value: True for value in action.choices or SAMPLE_VALUES if _accepts(action, value)}
        for flag in action.option_strings:
            found[flag] = {"count": action.nargs, "required": action.required, "accepts": accepted}
    return found


def _accepts(action, value):
    try:
        (action.type or str)(value)
    except (argparse.ArgumentTypeError, ValueError):
        return False
    return action.nargs != 0


def messages(root):
    """The text of every .msg and .srv file of a checkout."""
    return {path.name: path.read_text() for path in sorted([*root.glob("msg/*.msg"), *root.glob("srv/*.srv")])}


def launch_tables(root):
    """As `launch_arguments`, but read from each file's ARGUMENTS, which needs no `launch`."""
    from anaconda_ros.nodes.bringup.launch_arguments import REQUIRED, default_texts

    names = {"REQUIRED": REQUIRED, "package_file": lambda name: name.removeprefix("examples/")}
    found = {}
    for path in sorted((root / "launch").glob("*.launch.py")):
        assignments = [node for node in ast.parse(path.read_text()).body if isinstance(node, ast.Assign)]
        (table,) = [node.value for node in assignments if node.targets[0].id == "ARGUMENTS"]
        found[path.name] = default_texts(eval(ast.unparse(table), names))
    return found


def launch_arguments(root):
    """Each launch file's arguments with their defaults, where None is required. This needs `launch`."""
    found = {}
    for path in sorted((root / "launch").glob("*.launch.py")):
        declared = runpy.run_path(str(path))["generate_launch_description"]().get_launch_arguments()
        found[path.name] = {argument.name: _default_of(argument) for argument in declared}
    return found


def _default_of(argument):
    if argument.default_value is None:
        return None
    return "".join(part.text for part in argument.default_value).rpartition("/examples/")[2]


def graph(node):
    """The topics, with their types and QoS, and the services that other nodes offer to this one."""
    found = {}
    for topic, _ in node.get_topic_names_and_types():
        ends = {
            "published": node.get_publishers_info_by_topic(topic),
            "subscribed": node.get_subscriptions_info_by_topic(topic),
        }
        for role, endpoints in ends.items():
            for end in (end for end in endpoints if end.node_name != node.get_name()):
                qos = f"{end.qos_profile.reliability.name} {end.qos_profile.durability.name}"
                found[f"{topic} {role} as {end.topic_type}, {qos}"] = True
    for service, (kind, *_) in node.get_service_names_and_types():
        found[f"{service} served as {kind}"] = True
    return found


def site_content(site):
    """All that a loaded site holds."""
    content = dataclasses.asdict(site)
    for part in ("cameras", "zones", "targets"):
        content[part] = dict(enumerate(content[part]))
    return json.loads(json.dumps(content, default=lambda shape: shape.wkt))


if __name__ == "__main__":
    checkout = Path.cwd()
    surface = {
        "library": library(),
        "flags": flags(),
        "messages": messages(checkout),
        "launch": launch_tables(checkout),
    }
    for part, description in surface.items():
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in description.items()]
        Path(sys.argv[1], f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
