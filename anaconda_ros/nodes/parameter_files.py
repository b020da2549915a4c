"""A reader of ROS parameter files, in which an entry for one node wins over an entry for all nodes.

rclpy lets whichever entry comes last win, and knows a node's values only once that node has been made.
"""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import islice, pairwise
from typing import Any, NamedTuple

import yaml

from anaconda_ros.errors import InputError
from anaconda_ros.files import read_text
from anaconda_ros.nodes.options import OPTIONS, Options

_MAX_BYTES = 2**20
_MAX_DEPTH = 16  # of namespaces
_MAX_KEYS = 20_000  # nodes and namespaces, after YAML aliases are expanded
_OURS = {field.name for field in fields(Options)} | {"use_sim_time"}
_WILDCARDS = {"**": r"(/\w+)*", "*": r"/\w+"}


class Entry(NamedTuple):
    """One `ros__parameters` block of a file."""

    file: str
    nodes: str  # an absolute name, in which `*` stands for one part, and `**` for any number
    values: dict[str, Any]

    @property
    def parts(self) -> list[str]:
        return [part for part in self.nodes.split("/") if part]

    def matches(self, node: str) -> bool:
        """Return whether it applies to the node with this absolute name."""
        pattern = "".join(_WILDCARDS.get(part) or "/" + re.escape(part) for part in self._without_repeats())
        return re.fullmatch(pattern, node) is not None

    def error(self, cause: object) -> InputError:
        return InputError(f"{self.file}: {self.nodes}: {cause}")

    def _without_repeats(self) -> list[str]:
        """`**/**` means no more than `**`, and would be slow to match."""
        return [part for before, part in pairwise(["", *self.parts]) if (before, part) != ("**", "**")]


def read_entries(paths: Sequence[str]) -> list[Entry]:
    """Read these files' entries, sorted so that later ones win: general before specific, then in file order."""
    entries = [entry for path in paths if path for entry in _read(os.path.expanduser(path))]
    return sorted(entries, key=lambda entry: sum(part not in _WILDCARDS for part in entry.parts))


def files_in(arguments: Sequence[str]) -> list[str]:
    """Return the parameter files that a ROS command line names."""
    return [path for flag, path in pairwise(arguments) if flag == "--params-file"]


def process_node(namespace: str) -> str:
    """Return the node name that entries for a whole process must match. The real name has a random ending."""
    return f"{namespace.rstrip('/')}/cameras"


def entries_only_for(node: str, namespace: str, entries: Sequence[Entry]) -> list[Entry]:
    """Return the entries that apply to this node, but not to the whole process in that namespace."""
    return [entry for entry in entries if entry.matches(node) and not entry.matches(process_node(namespace))]


def parameters_in(entries: Sequence[Entry]) -> dict[str, Any]:
    """Return our options in these entries, parsed. Unknown names are skipped: they may be for other nodes."""
    values: dict[str, Any] = {}
    for entry in entries:
        try:
            values |= {name: OPTIONS[name].parse(name, entry.values[name]) for name in _OURS & set(entry.values)}
        except InputError as error:
            raise entry.error(error) from None
    return values


def _read(path: str) -> list[Entry]:
    text = read_text(path, _MAX_BYTES)
    try:
        content = yaml.safe_load(text)
    except yaml.MarkedYAMLError as error:
        line = 1 + getattr(error.problem_mark, "line", 0)
        raise InputError(f"{path}:{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError, RecursionError):
        raise InputError(f"{path}: not valid YAML, or nested too deeply") from None
    found = list(islice(_walk(path, "", {} if content is None else content, depth=0), _MAX_KEYS + 1))
    if len(found) > _MAX_KEYS:
        raise InputError(f"{path}: names more than the limit of {_MAX_KEYS:,} nodes and namespaces")
    return [entry for entry in found if entry.values]


def _walk(path: str, name: str, content: Any, depth: int) -> Iterator[Entry]:
    """Yield an entry for every level of keys, even an empty one, so that the caller can limit their number."""
    if depth > _MAX_DEPTH:
        raise InputError(f"{path}: {name:.200}: nested deeper than the limit of {_MAX_DEPTH} levels")
    if not isinstance(content, dict) or (not name and "ros__parameters" in content):
        raise InputError(f"{path}: {name or 'the top'}: expected a node's name or /**, and ros__parameters under it")
    values = content.get("ros__parameters") or {}
    if not isinstance(values, dict):
        raise InputError(f"{path}: {name}: ros__parameters must hold names and values")
    yield Entry(path, name, values)
    for key, below in content.items():
        if key != "ros__parameters":
            yield from _walk(path, f"{name}/{str(key).strip('/')}", below, depth + 1)
