import ast
from pathlib import Path

import pytest

import owl_aic

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"model"},
    {"owl"},
    {"language", "documents", "logic"},
    {"contexts"},
    {"search"},
    {"reports", "derivation", "validity"},
    {"api"},
    {"cli"},
]


def imported_packages(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((prefix + alias.name).split(".") for alias in node.names)
            yield from (parts[1] for parts in names if parts[0] == "owl_aic" and len(parts) > 1)


@pytest.mark.parametrize("package", sorted(path.parent.name for path in ROOT.glob("owl_aic/*/__init__.py")))
def test_imports_point_down(package):
    [level] = [number for number, layer in enumerate(LAYERS) if package in layer]
    used = {name for file in (ROOT / "owl_aic" / package).rglob("*.py") for name in imported_packages(file)}
    assert used <= {package}.union(*LAYERS[:level])


@pytest.mark.parametrize("name", owl_aic.__all__)
def test_a_public_name_exists_and_is_in_the_manual(name):
    assert getattr(owl_aic, name).__name__ == name
    assert f"`{name}`" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
