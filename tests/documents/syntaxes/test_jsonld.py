import json

import pytest

from owl_aic.documents import edit, read
from owl_aic.model.errors import InputError, WriteError


def test_a_context_can_be_a_file_or_be_listed_in_the_catalog(saved, facts):
    saved('{"@context": ["urn:x:context", {"p": "e:p"}]}', "context.json")
    saved('{"@context": {"e": "http://e/"}}', "copy.json")
    saved('{"@context": {"e": "http://e/", "p": "e:p"}}', "whole.json")
    saved('<catalog><uri name="urn:x:context" uri="copy.json"/></catalog>', "catalog-v001.xml")
    for context in ("context.json", {"@import": "whole.json"}):
        assert read(saved(json.dumps({"@context": context, "@id": "e:a", "p": 1}))).triples == facts(":a :p 1 .")


def test_a_context_that_includes_itself(saved):
    with pytest.raises(InputError, match="without end"):
        read(saved('{"@context": "loop.json"}', "loop.json"))


def test_keys_that_mean_nothing_are_reported_and_never_written_away(saved, facts):
    document = read(saved('{"@id": "http://e/a", "http://e/p": 1, "remark": "keep me"}'))
    assert "remark" in document.warnings[0]
    assert '"remark": "keep me"' in edit(document, facts(":a :p 2 ."), []).new_text
    document = read(saved('{"@id": "http://e/a", "http://e/p": {"@list": [1]}, "remark": "keep me"}'))
    with pytest.raises(WriteError, match="would lose"):
        edit(document, [], document.triples[:1])


def test_a_named_graph_is_read_and_kept(saved, facts):
    document = read(saved('[{"@id": "http://e/g", "@graph": [{"@id": "http://e/a", "http://e/p": 1}]}]'))
    result = read(saved(edit(document, facts(":b :p 2 ."), []).data))
    assert result.triples == facts(":a :p 1 . :b :p 2 .")
    assert result.parsed.graphs == ["<http://e/g>"] * 2


@pytest.mark.parametrize("context", ['{"e": "http://e/"}', '"context.json"'])
@pytest.mark.parametrize(
    "mistake",
    [
        '"@id": 5',
        '"@type": {}',
        '"e:p": {"@value": 1, "@id": "e:b"}',
        '"e:p": {"@value": "x", "@language": "not a tag"}',
        '"e:p": {"@id": "e:a|b"}',
        '"@context": {"q": {"@id": "e:q", "@container": "@nothing"}}',
    ],
)
def test_a_mistake_has_its_line(context, mistake, saved):
    saved('{"@context": {"e": "http://e/"}}', "context.json")
    fine = '{"@id": "e:a", "e:p": ["a, ]", {}]}'
    with pytest.raises(InputError) as caught:
        read(saved(f'{{"@context": {context},\n"@graph": [{fine},\n{{"e:q": 1,\n{mistake}\n}},\n{fine}]}}'))
    assert caught.value.line == 4
