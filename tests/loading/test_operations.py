import pytest

import owl_aic


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("def broken(:\n", r"operations\.py:1:"),
        ("import owl_aic\n1 / 0\n", r"operations\.py:2: ZeroDivisionError"),
        ("def unmarked(ontology): ...\n", "no function here is marked"),
        ("import owl_aic\n@owl_aic.operation\ndef bare(): ...\n", "must take the ontology"),
    ],
)
def test_a_bad_file_is_named(files, tmp_path, source, complaint):
    (tmp_path / "operations.py").write_text(source)
    with pytest.raises(owl_aic.InputError, match=complaint):
        owl_aic.check(*files(":a a :P ."), operations=tmp_path / "operations.py")


def test_a_failure_has_its_line(files, tmp_path):
    (tmp_path / "operations.py").write_text("import owl_aic\n@owl_aic.operation\ndef fail(ontology, x):\n    {}[x]\n")
    with pytest.raises(owl_aic.OperationError, match=r"operations\.py:4: fail\(.*KeyError"):
        owl_aic.repair(*files(":a a :P .", "rule r P(?x) => fail(?x) ."), operations=tmp_path / "operations.py")


def test_an_operation_runs_once_for_its_arguments_and_never_for_a_check(files):
    calls = []

    def clear(ontology, individual):
        calls.append(individual)
        return owl_aic.Change(remove=ontology.asserted.triples((individual, None, None)))

    paths = files(":a a :P, :Q .", "rule r P(?x) => clear(?x) . rule s Q(?x) => clear(?x) .")
    assert not owl_aic.check(*paths, operations=clear).ok
    assert calls == []
    assert (owl_aic.repair(*paths, operations=clear).best.cost, len(calls)) == (1, 1)
