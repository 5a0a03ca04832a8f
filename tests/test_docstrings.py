"""Everything public explains itself in `help()`, with an example that works."""

import ast
import doctest
import inspect
import re
import shutil
import textwrap
from functools import cached_property
from importlib import import_module
from pathlib import Path

import pytest

import owl_aic

ROOT = Path(__file__).parents[1]
# Results that a caller meets, though there is never a need to name their class.
UNNAMED = ["findings.Clash", "inputs.DerivedRules", "lint.LintReport", "pictures.Picture", "repairs.RepairPatch"]


def public():
    found = {name: getattr(owl_aic, name) for name in owl_aic.__all__}
    for module, name in (each.split(".") for each in UNNAMED):
        found[name] = getattr(import_module(f"owl_aic.api.{module}"), name)
    for owner, value in list(found.items()):
        for name, member in vars(value).items() if inspect.isclass(value) else ():
            member = getattr(member, "__func__", member)
            if not name.startswith("_") and (inspect.isfunction(member) or is_property(member)):
                found[f"{owner}.{name}"] = member
    return found


def is_property(member):
    return isinstance(member, property | cached_property)


PUBLIC = public()
WITH_EXAMPLES = [name for name, value in PUBLIC.items() if not is_property(value) and not name.startswith("Context.")]


@pytest.mark.parametrize("name", PUBLIC)
def test_it_says_what_it_takes_gives_and_raises(name):
    value = PUBLIC[name]
    text = inspect.cleandoc(value.__doc__ or "")
    assert text
    if inspect.isfunction(value):
        signature = inspect.signature(value)
        assert set(signature.parameters) - {"self", "cls"} <= set(re.findall(r"(?m)^    \**(\w+): ", text))
        assert signature.return_annotation == "None" or re.search(r"(?m)^(Returns|Yields):", text)
        tree = ast.parse(textwrap.dedent(inspect.getsource(value)))
        assert "\nRaises:" in text or not any(isinstance(node, ast.Raise) for node in ast.walk(tree))


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_its_example_works(name, tmp_path, monkeypatch):
    """The methods of `Context` are for users to write, and stand in the example of their class."""
    shutil.copytree(ROOT / "ontologies", tmp_path / "ontologies")
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {"owl_aic": owl_aic}, name, None, 0)
    result = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(test)
    assert result.attempted and not result.failed
