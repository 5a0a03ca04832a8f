import codecs
import gzip
import io

import pytest

from owl_aic.documents import bounds, edit, read, read_text
from owl_aic.model.errors import InputError, WriteError

TURTLE = '@prefix : <http://e/> .\n:a :p "café" .\n'
XML = (
    '<?xml version="1.0" encoding="{}"?>\n<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns="http://e/">\n<rdf:Description rdf:about="http://e/a"><p>café</p></rdf:Description>\n</rdf:RDF>\n'
)
CAFE = ("<http://e/a>", "<http://e/p>", '"café"')
FORMS = {
    "mark": codecs.BOM_UTF8 + TURTLE.encode(),
    "utf-16": TURTLE.encode("utf-16"),
    "utf-16 without a mark": TURTLE.encode("utf-16-be"),
    "utf-32": TURTLE.encode("utf-32"),
    "crlf": TURTLE.replace("\n", "\r\n").encode(),
    "cr": TURTLE.replace("\n", "\r").encode(),
    "gzip": gzip.compress(TURTLE.encode(), mtime=7),
    "xml in latin-1": XML.format("ISO-8859-1").encode("latin-1"),
    "xml in utf-16": XML.format("UTF-16").encode("utf-16"),
    "xml that only says utf-16": XML.format("UTF-16").encode(),
    "xml after a blank line": b"\n" + XML.format("UTF-8").encode(),
}


@pytest.mark.parametrize("data", FORMS.values(), ids=FORMS)
def test_each_form_reads_the_same_and_is_written_back_in_that_form(data, saved):
    document = read(saved(data, "мой файл.owl"))
    assert document.triples == [CAFE]
    assert edit(document, [], []).data == data

    snowman = ("<http://e/a>", "<http://e/q☃>" if document.syntax == "turtle" else "<http://e/q>", '"☃"')
    changed = read(saved(edit(document, [snowman], []).data))
    assert changed.triples == [CAFE, snowman]
    for detail in ("encoding", "mark", "gzipped", "newline"):
        assert getattr(changed.source, detail) == getattr(document.source, detail)


def test_an_unknown_code_page_is_ambiguous_until_it_is_named(saved):
    path = saved(TURTLE.encode("cp1252"))
    with pytest.raises(InputError, match=r"0xE9.*ambiguous.*encoding=") as raised:
        read_text(path)
    assert raised.value.line == 2
    assert read_text(path, "cp1252") == TURTLE
    assert edit(read(path, encoding="cp1252"), [(*CAFE[:2], '"☃"')], []).data.endswith(b'"\\U00002603" .\n')


def test_a_named_encoding_leaves_utf8_files_alone(saved):
    assert read_text(saved(TURTLE), "cp1252") == TURTLE


def test_utf8_that_is_declared_as_latin1_gets_a_warning(saved):
    assert "looks like UTF-8" in read(saved(XML.format("ISO-8859-1"))).warnings[0]


def test_a_syntax_without_escapes_refuses_what_its_encoding_lacks(saved):
    document = read(saved("Ontology(<http://e/é>)".encode("latin-1")), encoding="latin-1")
    with pytest.raises(WriteError, match="save the file as UTF-8"):
        edit(document, [(*CAFE[:2], '"☃"')], [])


@pytest.mark.parametrize(
    ("data", "message"),
    [(gzip.compress(b"x" * 99)[:-9], "damaged"), (b"PK\x03\x04", "zip archive"), (codecs.BOM_UTF8 + b"\xff", "mark")],
    ids=["cut gzip", "zip", "false mark"],  # gzip holds the time, and parallel workers must collect the same ids
)
def test_bytes_that_are_not_text(data, message, saved):
    with pytest.raises(InputError, match=message):
        read_text(saved(data))


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")


@pytest.mark.parametrize("encoding", ["klingon", "base64"])
def test_unknown_encodings(encoding, saved):
    with pytest.raises(InputError, match="unknown encoding"):
        read_text(saved("x"), encoding)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_counts_unzipped_bytes(pack, saved, monkeypatch):
    monkeypatch.setattr(bounds, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="limit of 1,000 bytes"):
        read_text(saved(pack(b" " * 2000)))


def test_gzip_that_grows_too_much_is_refused_early(saved, monkeypatch):
    monkeypatch.setattr(bounds, "LARGE", 1000)
    with pytest.raises(InputError, match="limit of 200 times"):
        read_text(saved(gzip.compress(b" " * 100_000) * 3))


@pytest.mark.parametrize("ending", ["", "<http://e/a> a <http://e/C> .\n"], ids=["ntriples", "turtle"])
def test_a_large_file_is_decoded_in_pieces(ending, saved, monkeypatch):
    monkeypatch.setattr("owl_aic.documents.source._PIECE", 100)
    text = "".join(f'<http://e/a> <http://e/p> "🦉{number}" .\r\n' for number in range(30)) + ending
    document = read(saved(text))
    assert (len(document.triples), document.source.text) == (text.count("\n"), text)
    assert edit(document, [], document.triples[:1]).new_text == text.partition("\n")[2]
    with pytest.raises(InputError, match="0xE9") as raised:
        read(saved(text.encode() + b"# caf\xe9"))
    assert raised.value.line == text.count("\n") + 1


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TURTLE.encode()))))
    assert read("-").triples == [CAFE]
