import random

import pyoxigraph
import pytest

from owl_aic.documents import edit, read
from owl_aic.documents.syntaxes import ntriples, ntriples_output
from owl_aic.model.errors import InputError, WriteError
from owl_aic.model.terms import XSD


def lines(*rows):
    return "".join(f"<http://e/{row[0]}>\t<http://e/p>\t<http://e/{row[1]}> .{row[2:]}\n" for row in rows)


def test_a_new_fact_follows_its_subject_in_the_same_style(edited):
    before = lines("bx # why", "ax", "ay")
    assert edited(before, ":b :p :y .", ":a :p :x .") == lines("bx # why", "by", "ay")


def test_a_sorted_file_stays_sorted(edited):
    assert edited(lines("ax", "az", "cx"), ":a :p :y . :b :p :x .", ":c :p :x .") == lines("ax", "ay", "az", "bx")


def test_a_repeated_line_goes_each_time(edited):
    assert edited(lines("ax", "bx", "ax"), remove=":a :p :x .") == lines("bx")


def random_line(rng):
    value = rng.choice(["<http://e/o>", '"x y ."', '"é"@en', '"é"@EN', '"\\u0041"', "_:b", f'"s"^^<{XSD}string>'])
    line = f"<http://e/s{rng.randrange(9)}> <http://e/p{rng.randrange(9)}> {value} ."
    return rng.choice([line] * 9 + ["", "# note", f"  {line} # why", line.replace("> ", ">\t")])


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"], ids=["lf", "crlf", "cr"])
def test_the_length_of_runs_changes_nothing(newline, saved, monkeypatch):
    for seed in range(40):
        rng = random.Random(seed)
        text = newline.join(["<http://e/s> <http://e/p> _:b .", *(random_line(rng) for _ in range(30))]) + newline
        stated = [tuple(map(str, quad.triple)) for quad in pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES)]
        remove = rng.sample(stated, 6)
        add = [(f"<http://e/s{rng.randrange(12)}>", "<http://e/p1>", f'"{n}"') for n in range(4)]
        results = []
        for length in (1, 100, 10_000):
            monkeypatch.setattr(ntriples, "RUN_LENGTH", length)
            document = read(saved(text))
            assert (document.triples, document.source.text) == (stated, text)
            new_lines = edit(document, add, remove).new_text.split(newline)
            results.append((document.lines(stated), [line.lstrip(" ") for line in new_lines]))
        assert results[0] == results[1] == results[2], seed


def test_plain_lines_keep_no_text(saved):
    document = read(saved("<http://e/a> <http://e/p> <http://e/b> .\n" * 2000))
    assert {run.text for run in document.source.content.runs} == {None}


@pytest.mark.parametrize(
    "line",
    [
        '"a" <http://e/p> "b" .',
        '<http://e/a> _:p "b" .',
        "<http://e/a> <http://e/p> b .",
        '<http://e/a> <http://e/p> "a" "b" .',
    ],
)
def test_a_mistake_far_into_a_file_has_its_line(line, saved):
    with pytest.raises(InputError) as raised:
        read(saved('<http://e/a> <http://e/p> "b" .\n' * 2000 + line + "\n", "data.nt"))
    assert raised.value.line == 2001
    assert "Turtle" not in raised.value.message


@pytest.mark.parametrize(
    "spoil", [lambda texts: {}, lambda texts: dict.fromkeys(texts, "# "), lambda texts: {**texts, 0: ""}]
)
def test_wrongly_edited_lines_are_refused(spoil, edited, monkeypatch):
    def spoiled(*arguments):
        result = correct(*arguments)
        return result._replace(texts=spoil(result.texts))

    correct = ntriples_output.edit
    monkeypatch.setattr(ntriples_output, "edit", spoiled)
    with pytest.raises(WriteError, match="nothing was written"):
        edited(lines("ax", "bx", "cx").replace("\t", " "), remove=":b :p :x .")
