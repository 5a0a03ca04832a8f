import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from jupyter_client.manager import run_kernel

from notebooks.execute import executed
from tests.support.cases import HEADER

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))


def outputs(notebook):
    return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]


def kinds(notebook):
    return [[(each.output_type, *sorted(each.get("data", ()))) for each in cell] for cell in outputs(notebook)]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_runs_and_shows_the_kinds_of_output_that_it_was_saved_with(name, tmp_path):
    for folder in ("notebooks", "ontologies", "benchmarks"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("build", "__pycache__"))
    saved, fresh = nbformat.read(ROOT / "notebooks" / name, as_version=4), executed(tmp_path / "notebooks" / name)
    for cell in outputs(fresh):  # such as matplotlib's word that it is building its font cache
        cell[:] = [each for each in cell if each.get("name") != "stderr"]
    assert kinds(fresh) == kinds(saved)
    assert str(tmp_path) not in json.dumps(fresh)
    assert not re.search(r"(?<![\w/+.])/(?:home|Users|root|tmp|work)/", json.dumps(saved))


def test_interrupting_a_cell_leaves_the_kernel_usable(files):
    # To show that 31 pigeons do not fit in 30 holes, a reasoner tries every way.
    holes, pigeons = ([f":{kind}{n}" for n in range(count)] for kind, count in (("hole", 30), ("pigeon", 31)))
    endless, rules = files(
        f""":Pigeon rdfs:subClassOf [ a owl:Class ; owl:oneOf ( {" ".join(holes)} ) ] .
        [] a owl:AllDifferent ; owl:distinctMembers ( {" ".join(pigeons)} ) .
        {" ".join(f"{pigeon} a :Pigeon ." for pigeon in pigeons)}""",
        "rule no_pets  T:Pet(?x) .",
    )
    easy = endless.with_name("easy.ttl")
    easy.write_text(HEADER + ":Cat rdfs:subClassOf :Pet . :tom a :Cat .")
    start = "import os, signal, threading, owl_aic"
    usable = f"assert owl_aic.check({str(easy)!r}, {str(rules)!r}).status == 'violated'"
    # To the whole process group, as Jupyter sends it.
    interrupted = f"threading.Timer(1, os.killpg, (0, signal.SIGINT)).start(); owl_aic.check({str(endless)!r})"

    with run_kernel() as client:
        cells = (start, usable, interrupted, usable)
        replies = [client.execute_interactive(cell, timeout=120, stop_on_error=False)["content"] for cell in cells]
    assert [reply.get("ename") for reply in replies] == [None, None, "KeyboardInterrupt", None]
