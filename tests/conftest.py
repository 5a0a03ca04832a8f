import signal

import pytest

from tests.support.cases import HEADER, PREFIX


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_works():
    """A background job ignores SIGINT, and would pass that on to the processes that tests interrupt."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def files(tmp_path):
    """Writes an ontology and its rules, with the usual prefixes, and gives both paths."""

    def write(turtle, rules=""):
        (tmp_path / "ontology.ttl").write_text(HEADER + turtle, encoding="utf-8")
        (tmp_path / "rules.aic").write_text(PREFIX + rules, encoding="utf-8")
        return tmp_path / "ontology.ttl", tmp_path / "rules.aic"

    return write
