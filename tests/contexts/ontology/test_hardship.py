import pytest

from owl_aic.contexts.ontology.hardship import blaming
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Relation
from owl_aic.model.limits import TimeLimitError
from tests.contexts.ontology.reasoner.random_ontologies import as_tree

AXIOMS = [
    ("SubClassOf", "<Loft>", ("ObjectMaxCardinality", "30", "<holds>", "<Pigeon>")),
    ("SubClassOf", "<Loft>", "<Building>"),
    ("SubClassOf", "<Unused>", ("ObjectUnionOf", "<Pigeon>", "<Loft>")),
]


def test_a_time_out_names_the_question_and_the_axioms_that_bear_on_it():
    facts = [(Relation("A", "<Loft>", 1), ("<loft>",)), (Relation("A", "<Pigeon>", 1), ("<p1>",))]
    facts += [(Relation("A", "<holds>", 2), ("<loft>", f"<p{number}>")) for number in range(9)]
    goals = [(Relation("T", "<Building>", 1), ("<p2>",))]
    with pytest.raises(TimeLimitError) as raised, blaming(TBox(tuple(map(as_tree, AXIOMS)), {}), facts, goals):
        raise TimeLimitError("time is up")
    assert raised.value.message == (
        "time is up, while the reasoner was asked whether <Building>(<p2>) follows from 11 facts about <loft>, <p1>, "
        "<p0> and 7 more. Of the axioms that bear on that, these are likely the hardest: "
        "<Loft> SubClassOf <holds> max 30 <Pigeon>"
    )
