import pytest


@pytest.fixture
def decide(tmp_path):
    """Writes entries after the version, so that their first line is line 2, and gives the path."""

    def write(entries):
        (tmp_path / "decisions.toml").write_text("version = 1\n" + entries, encoding="utf-8")
        return tmp_path / "decisions.toml"

    return write
