import pytest

from owl_aic import InputError
from owl_aic.loading.paths import expand


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    ontologies = "b.ttl a.OWL deep/c.nt.gz deep/schema.ttl odd[1].ttl"
    others = "catalog-v001.xml rules.aic operations.py notes.txt .hidden.ttl .git/d.ttl empty/README.md"
    for name in f"{ontologies} {others}".split():
        (tmp_path / "data" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "data" / name).touch()
    monkeypatch.chdir(tmp_path)


def test_a_folder_gives_its_ontologies_in_order(tmp_path):
    found = expand("data", skip=[tmp_path / "data/deep/schema.ttl", None])
    assert found == ["data/a.OWL", "data/b.ttl", "data/odd[1].ttl", "data/deep/c.nt.gz"]


@pytest.mark.parametrize(
    ("pattern", "files"),
    [
        ("data/?.ttl", ["data/b.ttl"]),
        ("data/**/*.gz", ["data/deep/c.nt.gz"]),
        ("data/d*", ["data/deep/c.nt.gz", "data/deep/schema.ttl"]),
        ("data/[cnr]*", ["data/notes.txt"]),
        ("data/odd[1].ttl", ["data/odd[1].ttl"]),
    ],
)
def test_patterns(pattern, files):
    assert expand([pattern]) == files


def test_a_file_is_found_once_but_may_be_named_twice():
    assert expand(["./data/b.ttl", "data/?.*", "data/a.OWL"]) == ["./data/b.ttl", "data/a.OWL", "data/a.OWL"]


def test_a_plain_name_is_always_kept():
    names = ["missing.ttl", "data/notes.txt", "data/deep/schema.ttl"]
    assert expand(names, skip=["data/deep/schema.ttl"]) == names


@pytest.mark.parametrize(("path", "words"), [("data/empty", "in this folder"), ("data/*.rdf", "matches this pattern")])
def test_finding_nothing_is_an_error(path, words):
    with pytest.raises(InputError, match=words) as raised:
        expand(["data/b.ttl", path])
    assert raised.value.file == path


def test_only_paths_are_taken():
    with pytest.raises(InputError, match="not int"):
        expand([7])
