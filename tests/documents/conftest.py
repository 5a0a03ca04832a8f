import pytest

from owl_aic.documents import edit, read


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def save(content, name="ontology.owl"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def facts(saved):
    """The triples of some Turtle, in which `:` is http://e/."""
    header = (
        "@prefix : <http://e/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . "
        "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . "
        "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . "
        "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> . "
    )
    return lambda text: read(saved(header + text, "facts/facts.ttl")).triples


@pytest.fixture
def edited(saved, facts):
    """A text after an edit. Facts are given as Turtle, and names to rename as local names."""

    def change(text, add="", remove="", rename=None):
        names = {f"<http://e/{old}>": f"<http://e/{new}>" for old, new in (rename or {}).items()}
        return edit(read(saved(text)), facts(add), facts(remove), rename=names).new_text

    return change
