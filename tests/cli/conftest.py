from pathlib import Path
from typing import NamedTuple

import pytest

from owl_aic.cli import main


class Result(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def run(capsysbinary, tmp_path, monkeypatch):
    """Runs a command line in the test's folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsysbinary.readouterr()
        return Result(code, out.decode(errors="surrogateescape"), err.decode())

    return call


@pytest.fixture
def case(files):
    """Writes an ontology and its rules, and gives the arguments that name them."""

    def write(turtle, rules=""):
        ontology, rule_file = files(turtle, rules)
        return Path(ontology.name), "--rules", rule_file.name

    return write
