import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

import pytest

import owl_aic
from owl_aic.model import terms

ROOT = Path(__file__).parents[1]
LAYERS = [
    {"model"},
    {"owl"},
    {"language", "documents", "logic"},
    {"contexts"},
    {"search"},
    {"reports", "derivation", "shacl"},
    {"decisions"},
    {"loading"},
    {"validity", "writing", "batches"},
    {"presenting"},
    {"api"},
    {"cli"},
]
MODULES = {
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(file.read_bytes())
    for file in sorted(ROOT.glob("owl_aic/**/*.py"))
}


def inside(package):
    return {name: tree for name, tree in MODULES.items() if f"{name}.".startswith(f"owl_aic.{package}.")}


def imported_names(tree):
    """In full, wherever the import stands: in a function or under TYPE_CHECKING too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (prefix + alias.name for alias in node.names if (prefix + alias.name).startswith("owl_aic."))


@pytest.mark.parametrize("package", sorted(path.parent.name for path in ROOT.glob("owl_aic/*/__init__.py")))
def test_imports_point_down(package):
    [level] = [number for number, layer in enumerate(LAYERS) if package in layer]
    used = {name.split(".")[1] for tree in inside(package).values() for name in imported_names(tree)}
    public = owl_aic.__all__ if package == "cli" else ()
    assert used <= {package}.union(*LAYERS[:level], public)


@pytest.mark.parametrize("module", inside("search") | inside("logic"))
def test_search_and_logic_know_no_owl(module):
    tree = MODULES[module]
    vocabulary = {f"owl_aic.model.terms.{name}" for name in vars(terms) if name.isupper()}
    for name in imported_names(tree):
        assert not f"{name}.".startswith(("owl_aic.owl.", "owl_aic.contexts.ontology."))
        assert name not in {"owl_aic.model.terms", *vocabulary}
    assert "www.w3.org" not in ast.unparse(tree)


def test_no_two_classes_share_a_name():
    """But for the paper's things, each of which has a public class and a value inside."""
    names = Counter(node.name for tree in MODULES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    repeated = {name: count for name, count in names.items() if count > 1}
    assert repeated == dict.fromkeys(["Change", "Conflict", "Repair", "System", "Violation"], 2)


def test_no_imports_form_a_cycle():
    graph = {
        module: {name if name in MODULES else name.rpartition(".")[0] for name in imported_names(tree)} - {module}
        for module, tree in MODULES.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


@pytest.mark.parametrize("module", inside("cli"))
def test_the_command_line_uses_only_public_names(module):
    tree = MODULES[module]
    used = {name.split(".")[1] for name in imported_names(tree)}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            owner = ast.unparse(node.value)
            assert owner == "self" or not re.match("_[^_]", node.attr), f"{owner}.{node.attr}"
            if owner == "owl_aic":
                used.add(node.attr)
    assert used <= {"cli", *owl_aic.__all__}


@pytest.mark.parametrize("name", owl_aic.__all__)
def test_a_public_name_exists_and_is_in_the_manual(name):
    assert getattr(owl_aic, name).__name__ == name
    assert f"`{name}`" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
