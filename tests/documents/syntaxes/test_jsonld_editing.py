from owl_aic.documents import edit, read

CONTEXT = '"@context": {"e": "http://e/", "id": "@id", "kind": "@type", "Desk": "e:Desk", "cost": "e:price"}'


def document(*nodes):
    return "{\n  " + CONTEXT + ',\n  "@graph": [\n    ' + ",\n    ".join(nodes) + "\n  ]\n}\n"


def test_only_the_changed_values_are_rewritten(edited):
    before = document('{"id": "e:a",  "cost": 4}', '{"id": "e:b", "cost": -5, "e:tag": ["x", "y"]}')
    after = edited(before, ":b :price 5 . :b a :Desk . :c :price 1 .", ':b :price -5 ; :tag "x" .')
    changed = '{"id": "e:b", "cost": 5, "e:tag": ["y"], "kind": "Desk"}'
    assert after == document('{"id": "e:a",  "cost": 4}', changed, '{"id": "e:c", "cost": 1}')


def test_a_nested_node_outlives_the_link_to_it(edited):
    before = document('{"id": "e:a", "cost": 4, "e:on": {"id": "e:b", "cost": 1}}')
    assert edited(before, remove=":a :on :b .") == document('{"id": "e:a", "cost": 4}', '{"id": "e:b", "cost": 1}')


def test_a_list_that_is_taken_apart_is_written_afresh_with_a_notice(saved):
    read_in = read(saved(document('{"id": "e:a", "e:p": {"@list": [1, 2]}}')))
    result = edit(read_in, [], read_in.triples[:1])
    assert "written afresh" in result.notices[0]
    assert len(read(saved(result.data)).triples) == 4
