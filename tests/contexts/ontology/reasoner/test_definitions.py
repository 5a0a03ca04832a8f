from itertools import compress

import pytest

from owl_aic.contexts.ontology.reasoner import Reasoner
from owl_aic.contexts.ontology.reasoner.definitions import Definitions
from owl_aic.contexts.ontology.tbox import TBox
from owl_aic.model.facts import Relation
from tests.contexts.ontology.reasoner import random_ontologies
from tests.contexts.ontology.reasoner.random_ontologies import GOALS, INDIVIDUALS, Generator, as_tree, random_ontology

HAS_CHILD = ("ObjectIntersectionOf", "<Person>", ("ObjectSomeValuesFrom", "<child>", "<Person>"))
PARENT = as_tree(("EquivalentClasses", "<Parent>", HAS_CHILD))
GRANDPARENT = as_tree(("EquivalentClasses", "<Grandparent>", ("ObjectSomeValuesFrom", "<child>", "<Parent>")))


def test_only_the_halves_that_facts_and_goals_need_are_kept():
    definitions = Definitions([PARENT, GRANDPARENT])
    assert definitions.reduced({"<Person>"}, set()).axioms == []
    assert definitions.reduced({"<Person>"}, {"<Parent>"}).axioms == [as_tree(("SubClassOf", HAS_CHILD, "<Parent>"))]
    assert definitions.reduced({"<Parent>"}, {"<Person>"}).axioms == [as_tree(("SubClassOf", "<Parent>", HAS_CHILD))]
    assert definitions.reduced({"<Grandparent>"}, {"<Grandparent>"}).axioms == [PARENT, GRANDPARENT]


def test_a_class_that_says_more_than_its_definition_stays():
    axioms = [PARENT, as_tree(("SubClassOf", "<Parent>", "<Adult>"))]
    assert Definitions(axioms).reduced({"<Person>"}, {"<Adult>"}).axioms == axioms


@pytest.mark.parametrize("seed", range(30))
def test_what_is_left_out_changes_no_answer(seed, monkeypatch):
    generator, (tbox, facts) = Generator(seed), random_ontology(seed)
    axioms, defined = list(tbox.axioms[:2]), ["<D>", "<E>", "<F>"]
    for name in defined:
        kind = generator.choice(["EquivalentClasses", "EquivalentClasses", "SubClassOf"])
        axioms.append(as_tree((kind, *generator.sample([name, generator.expression()], 2))))
        monkeypatch.setattr(random_ontologies, "CLASSES", [*random_ontologies.CLASSES, name])
    facts.append((Relation("A", generator.choice(defined), 1), ("<a>",)))
    asked = generator.sample(random_ontologies.CLASSES, 2)
    goals = [(Relation("T", name, 1), (each,)) for name in asked for each in INDIVIDUALS]
    goals += [goal for goal in GOALS if goal[0].name == "<p>"]
    kept = Definitions(axioms).reduced({relation.name for relation, _ in facts}, asked).axioms

    def entailed(some):
        return set(compress(goals, Reasoner(TBox(tuple(some), {}), direct=True).entails(facts, goals)))

    assert entailed(kept) == entailed(axioms)
