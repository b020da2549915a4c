"""The package's modules import each other in one direction only."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def import_circle(root, package):
    """Return the modules of one import circle in a package, with the first one repeated, or [] if there is none."""
    files = {}
    for file in (root / package).rglob("*.py"):
        module = ".".join(file.relative_to(root).with_suffix("").parts)
        files[module.removesuffix(".__init__")] = file

    graph = {}
    for module, file in files.items():
        own_package = ".".join(file.parent.relative_to(root).parts)
        graph[module] = set()
        for name in imported_names(file, own_package):
            imported = name if name in files else name.rpartition(".")[0]  # a module, or a member of one
            # Python also runs the packages around it, except those around the importer, which it has already entered.
            packages = packages_around(imported) - packages_around(module)
            graph[module] |= ({imported, *packages} & files.keys()) - {module}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


def imported_names(file, package):
    """Yield the full name of all that a file imports, also inside functions and behind TYPE_CHECKING."""
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{source}.{alias.name}" for alias in node.names)


def packages_around(module):
    parts = module.split(".")
    return {".".join(parts[:length]) for length in range(1, len(parts))}


def test_there_is_no_import_circle():
    circle = import_circle(ROOT, "anaconda_ros")
    assert not circle, " imports ".join(circle)


@pytest.mark.parametrize(
    "source",
    [
        "import p.a",
        "from p import a",
        "from .a import Thing",
        "def later():\n    from p.a import Thing",
        "if TYPE_CHECKING:\n    from p.a import Thing",
    ],
)
def test_a_circle_is_found_however_it_is_written(tmp_path, source):
    (tmp_path / "p").mkdir()
    (tmp_path / "p/a.py").write_text("import p.b")
    (tmp_path / "p/b.py").write_text(source)
    assert set(import_circle(tmp_path, "p")) == {"p.a", "p.b"}
