import pytest

from tests.support.cases import HEADER


@pytest.fixture
def constrained(tmp_path):
    """Writes data and the axioms that constrain it, and gives both paths."""

    def write(data, axioms):
        (tmp_path / "data.ttl").write_text(HEADER + data, encoding="utf-8")
        (tmp_path / "axioms.ttl").write_text(HEADER + axioms, encoding="utf-8")
        return tmp_path / "data.ttl", tmp_path / "axioms.ttl"

    return write
