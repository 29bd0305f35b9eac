"""Imports run one way, and the core needs nothing that Home Assistant OS cannot install."""

import ast
import sys
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import sk6812

CORE = Path(sk6812.__file__).parent
WAY = {"color", "dmx", "light", "output"}
"""The stages that only the driver ties together."""


def imports(file):
    """Yield each import as (is it the core's own, its first name)."""
    package = file.relative_to(CORE).parts[:-1]
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from ((False, alias.name.partition(".")[0]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            yield node.level > 0, (*start, *(node.module or node.names[0].name).split("."))[0]


def graph(own):
    found = {}
    for file in CORE.rglob("*.py"):
        unit = file.relative_to(CORE).parts[0].removesuffix(".py")
        names = {name for is_own, name in imports(file) if is_own == own}
        found.setdefault(unit, set()).update(names - {unit})
    return found


def test_imports_run_one_way():
    uses = graph(own=True)
    assert uses["driver"] >= WAY
    assert {unit for unit, names in uses.items() if names & WAY} == {"driver"}
    assert uses["layout"] <= {"arrays", "errors"}
    TopologicalSorter(uses).prepare()


def test_the_core_imports_only_numpy_and_the_standard_library():
    assert set().union(*graph(own=False).values()) - sys.stdlib_module_names == {"numpy"}


def test_the_wheel_takes_every_folder(request):
    root = request.config.rootpath
    setup = tomllib.loads((root / "pyproject.toml").read_text())["tool"]["setuptools"]
    assert set(setup["packages"]) == {
        ".".join((name, *file.parent.relative_to(root / folder).parts))
        for name, folder in setup["package-dir"].items()
        for file in (root / folder).rglob("__init__.py")
    }
