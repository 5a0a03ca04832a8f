"""Each recipe, as the page has it."""

import re
from pathlib import Path

import pytest

import owl_aic
from tests.support.cases import change

INTRODUCTION, *SECTIONS = (Path(__file__).parents[1] / "docs" / "cookbook.md").read_text("utf-8").split("\n## ")


def block(text, language):
    return re.search(f"```{language}\n(.*?)```", text, re.DOTALL)[1]


@pytest.mark.parametrize("section", SECTIONS, ids=lambda section: section.partition("\n")[0])
def test_a_recipe_repairs_its_data_and_has_no_counterexample(files, section):
    paths = files(block(INTRODUCTION, "turtle") + block(section, "turtle"), block(section, "aic"))
    verb, atom = re.search(r"Repair: `(add|del) (.*?)`", section).groups()
    assert change(owl_aic.repair(*paths).best) == "+-"[verb == "del"] + re.sub('[ "]', "", atom)
    report = owl_aic.lint(*paths)
    assert (report.status, report.warnings) == ("no counterexample", [])
