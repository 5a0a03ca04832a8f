"""Work that would go on for hours, in a process of its own."""

import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "owl_aic"]
PATIENCE = 60  # only so that a failure is no hang
FACTS = "".join(f":a{number} a :A .\n" for number in range(4000))
OPERATIONS = """
import hashlib, sys, time, owl_aic

@owl_aic.operation
def nap(ontology, x):
    time.sleep(10_000)

@owl_aic.operation
def native(ontology, x):
    print("begun", file=sys.stderr, flush=True)
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
"""


@pytest.fixture
def command(files, tmp_path):
    def make(facts, rule, *more):
        ontology, rules = files(facts, rule)
        (tmp_path / "operations.py").write_text(OPERATIONS)
        return [*COMMAND, "repair", ontology, "--rules", rules, "--operations", tmp_path / "operations.py", *more]

    return make


@pytest.mark.parametrize(
    ("facts", "rule"),
    [
        (FACTS, 'rule r A:A(?x), A:A(?y), A:A(?z), filter(CONCAT(STR(?x), STR(?y), STR(?z)) = "") .'),
        (":a a :A .", "rule r A:A(?x) => nap(?x) ."),
        (":a a :A .", "rule r A:A(?x) => native(?x) ."),
    ],
    ids=["join", "sleep", "native code"],
)
def test_the_time_limit_ends_the_command(facts, rule, command):
    result = subprocess.run(command(facts, rule, "--timeout", "1"), capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 3
    assert "time limit of 1 s" in result.stdout + result.stderr


def test_a_report_to_standard_output_leaves_a_log_whole(files, tmp_path):
    (log := tmp_path / "log").write_text("earlier\n")
    with log.open("a") as stream:
        command = [*COMMAND, "check", files(":a a :A .")[0], "--format", "json", "-o", "/dev/stdout"]
        subprocess.run(command, stdout=stream, check=True, timeout=PATIENCE)
    assert log.read_text().startswith("earlier\n{")


def test_ctrl_c_ends_native_code(command):
    with subprocess.Popen(command(":a a :A .", "rule r A:A(?x) => native(?x) ."), stderr=subprocess.PIPE) as child:
        try:
            assert child.stderr.readline() == b"begun\n"
            child.send_signal(signal.SIGINT)
            assert child.wait(PATIENCE) == 130
        finally:
            child.kill()
