import os
import pty
import select
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "owl_aic"]
RULE = "rule r A:P(?x) => del P(?x) ."


@pytest.mark.parametrize("command", [[], ["check"], ["repair"], ["lint"], ["derive"]])
def test_help_imports_nothing_heavy(command):
    arguments = [*command, "--help"]
    script = f"import sys, owl_aic.cli; code = owl_aic.cli.main({arguments}); print(code, *sys.modules)"
    *usage, last = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    code, *modules = last.split()
    assert usage[0].startswith("usage: owl-aic")
    assert code == "0"
    assert not {"rdflib", "pyoxigraph", "jinja2", "clingo", "jpype", "owlready2", "owl_aic.loading.job"} & set(modules)


def test_version(run):
    code, out, _ = run("--version")
    assert (code, out.split()[0]) == (0, "owl-aic")


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["mend"],
        ["check"],
        ["check", "a.ttl", "--timeout", "0"],
        ["check", "a.ttl", "--timeout", "nan"],
        ["check", "a.ttl", "--jobs", "0"],
        ["check", "a.ttl", "--format", "diff"],
        ["repair", "a.ttl", "-o", "b.ttl", "--in-place"],
        ["repair", "a.ttl", "--choose", "abc"],
    ],
)
def test_bad_usage(run, arguments):
    code, out, err = run(*arguments)
    assert (code, out) == (2, "")
    assert "usage:" in err


@pytest.mark.parametrize("command", ["check", "repair"])
@pytest.mark.parametrize(("failure", "expected"), [(ZeroDivisionError, 2), (MemoryError, 3), (KeyboardInterrupt, 130)])
def test_a_crash_is_no_verdict(run, case, monkeypatch, command, failure, expected):
    def crash(*_):
        raise failure

    monkeypatch.setattr("owl_aic.loading.ontology.split", crash)
    code, _, err = run(command, *case(":a a :P .", RULE))
    assert code == expected
    assert "Traceback" not in err


def test_the_stack_is_shown_when_asked(run):
    code, _, err = run("check", "missing.ttl", "--traceback")
    assert code == 2
    assert "Traceback" in err


def test_a_closed_pipe_is_quiet_and_keeps_the_verdict(files):
    ontology, rules = files(":a a :P .", RULE)
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "check", ontology, "--rules", rules], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_long_run_shows_its_stage_and_stops_quietly_at_ctrl_c(files, tmp_path):
    ontology, rules = files(":a a :P .", "rule r A:P(?x) => wait(?x) .")
    operations = tmp_path / "operations.py"
    operations.write_text("import time, owl_aic\n@owl_aic.operation\ndef wait(ontology, x):\n    time.sleep(60)\n")
    screen, terminal = pty.openpty()
    command = [*COMMAND, "repair", ontology, "--rules", rules, "--operations", operations]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as child:
        seen = b""
        while seen.count(b" s  ") < 2 and select.select([screen], [], [], 30)[0]:
            seen += os.read(screen, 1000)
        child.send_signal(signal.SIGINT)
        out, _ = child.communicate(timeout=30)
    seen += os.read(screen, 100_000)
    os.close(screen)
    os.close(terminal)
    assert (child.returncode, out) == (130, b"")
    assert seen.count(b" s  ") >= 2
    assert seen.endswith(b"\r\x1b[K")
    assert b"\n" not in seen
