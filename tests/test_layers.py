"""Imports point one way, as docs/architecture.md draws it."""

import ast

import pytest

from tests.oracle import ROOT

BASICS = {"errors", "limits", "names", "progress", "version"}


def imports(package):
    for path in (ROOT / "bake" / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


def parts_used(package):
    return {name.split(".")[1] for name in imports(package) if name.startswith("bake.")} - BASICS - {package}


@pytest.mark.parametrize(
    ("package", "allowed"),
    [("reference", set()), ("lattice", {"reference"})],
)
def test_the_mathematics_knows_nothing_of_files_or_opencolorio(package, allowed):
    assert parts_used(package) <= allowed
    assert not {name.split(".")[0] for name in imports(package)} & {"PyOpenColorIO", "OpenImageIO", "pathlib"}


@pytest.mark.parametrize("package", ["formats", "config", "recipe", "accuracy"])
def test_the_middle_does_not_import_the_commands_above_it(package):
    assert not parts_used(package) & {"cli", "api", "build", "building", "validate", "check", "pack"}
