"""Runs the examples of the README and the manual, each page in a folder with a copy of ontologies/."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import owl_aic
from owl_aic.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("ontologies/**/README.md"))]
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = ("python", "console", "aic")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples(page):
    """A block that is marked `file=NAME` is one that the reader is to save."""
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(kind, file, text) for kind, file, text in blocks if file or kind in RUNNABLE]


def output_of(command, capsys):
    if command.startswith("owl-aic ") and not re.search("[|<>&*;]", command):
        main(shlex.split(command)[1:])  # in this process, which has Java running
        return "".join(capsys.readouterr())
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(command, shell=True, capture_output=True, text=True, env={**os.environ, "PATH": path})
    return done.stdout + done.stderr


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=name_of)
def test_the_examples_work(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "ontologies", tmp_path / "ontologies")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for kind, file, text in examples(page):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif kind == "python":
            exec(compile(text, name_of(page), "exec"), namespace)
        elif kind == "aic":
            rules = owl_aic.parse_rules(text)
            assert len(rules) + len(rules.bridges) > 0
        else:
            for command, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
                capsys.readouterr()
                printed = output_of(command.replace("\\\n", " "), capsys)
                pattern = ".*?".join(re.escape(part.strip()) for part in shown.split("..."))
                assert re.fullmatch(pattern, printed.strip(), re.DOTALL), f"{command}\n{printed}"


@pytest.mark.parametrize("page", [*PAGES, ROOT / "benchmarks" / "README.md"], ids=name_of)
def test_the_links_lead_somewhere(page):
    text = BLOCK.sub("", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub("`[^`\n]*`", "", text)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_flag_is_in_the_manual(capsys):
    for command in ("check", "repair", "lint", "derive"):
        main([command, "--help"])
    flag = re.compile(r"(?<![\w-])--(?!no-|help|output)[a-z][a-z-]+")
    offered = set(flag.findall(capsys.readouterr().out))
    assert "--rules" in offered
    assert offered <= {name for page in PAGES for name in flag.findall(page.read_text(encoding="utf-8"))}


@pytest.mark.parametrize("heading", ["Layers", "One fact, from file to repaired file", "Where a change goes"])
def test_the_map_of_the_code_names_modules_that_exist(heading):
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    section = page.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    named = re.findall(r"`([a-z_]+/[a-z_/]+\.py)`", section)
    assert named
    assert [name for name in named if not ((ROOT / "owl_aic" / name).exists() or (ROOT / name).exists())] == []
