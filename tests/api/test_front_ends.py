"""What the command line does, a Python program can do too, and is told of in its own words."""

import ast
import re
from pathlib import Path

import pytest

import owl_aic
from owl_aic.cli import check, main

RULES = "rule r A:P(?x) => del P(?x) . rule stuck A:Q(?x) ."


@pytest.mark.parametrize("name", check.FORMATS)
def test_render_gives_what_the_command_prints(files, capsysbinary, name):
    ontology, rules = files(":a a :P . :b a :Q .", RULES)
    main(["check", str(ontology), "--rules", str(rules), "--format", name, "--explain"])
    assert owl_aic.check(ontology, rules).render(name, explain=True).encode() == capsysbinary.readouterr().out


def test_an_unknown_format_is_told_the_known_ones(files):
    plan = owl_aic.repair(*files(":a a :P . :b a :Q .", RULES))
    with pytest.raises(owl_aic.InputError, match="one of text, json, html, not 'csv'"):
        plan.render("csv")
    with pytest.raises(owl_aic.InputError, match="diff or sparql"):
        plan.best.patch("json")


def test_a_plan_is_accepted_in_part_only_if_that_is_asked_for(files):
    ontology, rules = files(":a a :P . :b a :Q .", RULES)
    plan = owl_aic.repair(ontology, rules)
    with pytest.raises(owl_aic.WriteError, match="has no repair; partial=True repairs the rest"):
        plan.accept()
    assert plan.with_choices(only_forced=True).accept().cost == 1
    with pytest.raises(owl_aic.InputError, match="either a path or in_place"):
        plan.accept(partial=True).save()
    plan.accept(partial=True).save(in_place=True)
    assert [violation.rule for violation in owl_aic.check(ontology, rules, allow_unknown=True).violations] == ["stuck"]


def test_the_workers_of_a_batch_spell_options_as_their_caller_does(files):
    ontology, _ = files(":a a :P .")
    with owl_aic.front_end(spelling=lambda name, value: f"[{name}]"):
        [report] = owl_aic.check_many([ontology], timeout=1e-9, jobs=1)
    assert "([timeout] raises it)" in report.error
    assert "(timeout= raises it)" in owl_aic.check(ontology, timeout=1e-9).error


def test_no_message_below_the_command_line_names_a_flag(capsys):
    for command in ("check", "repair", "lint"):
        main([command, "--help"])
    flags = set(re.findall(r"--[a-z][a-z-]+", capsys.readouterr().out))
    assert "--timeout" in flags
    package = Path(owl_aic.__file__).parent
    for file in set(package.rglob("*.py")) - set(package.glob("cli/*.py")):
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
                assert flags.isdisjoint(re.findall(r"--[a-z][a-z-]+", node.value)), f"{file}:{node.lineno}"
