"""Small random ontologies that use most of OWL 2 DL."""

import random
from itertools import product

from owl_aic.contexts.ontology.tbox import TBox, in_order
from owl_aic.model.facts import Relation
from owl_aic.model.terms import DIFFERENT_FROM, SAME_AS, THING, xsd
from owl_aic.owl.tree import Node
from owl_aic.owl.vocabulary import LITERAL

CLASSES = ["<A>", "<B>", "<C>"]
SIMPLE, CHAINED, DATA = ["<p>", "<q>"], ["<r>", "<s>"], ["<d>", "<e>"]
INDIVIDUALS = ["<a>", "<b>", "_:c"]
VALUES = [f'"{number}"^^{xsd("integer")}' for number in (126, 127, 128)]  # Pellet holds the last in another Java class
RELATIONS = [Relation("T", name, 1) for name in (*CLASSES, THING)]
RELATIONS += [Relation("T", name, 2) for name in (*SIMPLE, *CHAINED, *DATA, SAME_AS, DIFFERENT_FROM)]


def rows_of(relation):
    if relation.arity == 1:
        return [(individual,) for individual in INDIVIDUALS]
    return list(product(INDIVIDUALS, VALUES if relation.name in DATA else INDIVIDUALS))


GOALS = [(relation, row) for relation in RELATIONS for row in rows_of(relation)]


class Generator(random.Random):
    def role(self, names=(*SIMPLE, *CHAINED)):
        name = self.choice(names)
        return ("ObjectInverseOf", name) if self.random() < 0.2 else name

    def data_range(self):
        low, high = sorted(self.choices(VALUES, k=2))
        bounds = ("Facet", xsd("minInclusive"), low), ("Facet", xsd("maxInclusive"), high)
        ranges = [("DataOneOf", low, high), ("DatatypeRestriction", xsd("integer"), *bounds[: self.choice((1, 2))])]
        return self.choice([*ranges, *ranges, ("DataComplementOf", self.choice(ranges)), LITERAL])

    def expression(self, depth=2):
        if not depth or self.random() < 0.45:
            return self.choice(CLASSES)
        one, other = self.expression(depth - 1), self.expression(depth - 1)
        number, bound = self.choice("112"), self.choice(("Min", "Max"))
        return self.choice(
            [
                ("ObjectUnionOf", one, other),
                ("ObjectUnionOf", one, other),
                ("ObjectIntersectionOf", one, other),
                ("ObjectComplementOf", one),
                ("ObjectSomeValuesFrom", self.role(), one),
                ("ObjectSomeValuesFrom", self.role(), one),
                ("ObjectAllValuesFrom", self.role(), one),
                ("ObjectOneOf", *self.sample(INDIVIDUALS, self.choice((1, 2)))),
                ("ObjectHasValue", self.role(), self.choice(INDIVIDUALS)),
                ("ObjectHasSelf", self.choice(SIMPLE)),
                (f"Object{bound}Cardinality", number, self.role(SIMPLE), self.choice((THING, one))),
                ("DataHasValue", self.choice(DATA), self.choice(VALUES)),
                (self.choice(("DataSomeValuesFrom", "DataAllValuesFrom")), self.choice(DATA), self.data_range()),
                (f"Data{bound}Cardinality", number, self.choice(DATA), self.data_range()),
            ]
        )

    def axiom(self):
        if self.random() < 0.55:
            return self.choice(
                [
                    ("SubClassOf", self.expression(), self.expression()),
                    ("SubClassOf", self.choice(CLASSES), self.expression()),
                    ("EquivalentClasses", self.choice(CLASSES), self.expression()),
                    ("ClassAssertion", self.expression(), self.choice(INDIVIDUALS)),
                ]
            )
        x, y, z = (("Variable", f"<{name}>") for name in "xyz")
        edge = ("ObjectPropertyAtom", self.role(SIMPLE), x, y)
        shared = [("DataPropertyAtom", self.choice(DATA), holder, z) for holder in (x, y)]
        return self.choice(
            [
                ("DisjointClasses", *self.sample(CLASSES, 2)),
                ("SubObjectPropertyOf", self.role(SIMPLE), self.role()),
                ("SubObjectPropertyOf", self.role(SIMPLE), self.role()),
                ("SubObjectPropertyOf", ("ObjectPropertyChain", self.role(SIMPLE), self.role(SIMPLE)), "<r>"),
                ("SubObjectPropertyOf", ("ObjectPropertyChain", *self.sample([self.role(SIMPLE), "<s>"], 2)), "<s>"),
                ("EquivalentObjectProperties", *self.choice((SIMPLE, CHAINED))),
                ("InverseObjectProperties", *self.choice((SIMPLE, CHAINED))),
                ("TransitiveObjectProperty", self.choice(CHAINED)),
                (self.choice(("SymmetricObjectProperty", "ReflexiveObjectProperty")), self.role()),
                (self.choice(("Functional", "Irreflexive", "Asymmetric")) + "ObjectProperty", self.role(SIMPLE)),
                (self.choice(("ObjectPropertyDomain", "ObjectPropertyRange")), self.role(), self.expression(1)),
                ("NegativeObjectPropertyAssertion", self.role(), *self.choices(INDIVIDUALS, k=2)),
                self.choice([("DisjointObjectProperties", *SIMPLE), ("DisjointDataProperties", *DATA)]),
                self.choice([("FunctionalDataProperty", self.choice(DATA)), ("SubDataPropertyOf", *DATA)]),
                ("DataPropertyRange", self.choice(DATA), self.data_range()),
                ("HasKey", self.choice(CLASSES), *self.choice(_KEYS)),
                (
                    "DLSafeRule",
                    ("Body", ("ClassAtom", self.expression(1), x), *self.choice(([edge], shared))),
                    (
                        "Head",
                        self.choice([("ClassAtom", self.choice(CLASSES), y), ("ObjectPropertyAtom", "<q>", y, x)]),
                    ),
                ),
            ]
        )


_KEYS = [(("ObjectKeys", "<p>"), ("DataKeys",)), (("ObjectKeys",), ("DataKeys", "<d>"))]


def as_tree(nested):
    return Node(*map(as_tree, nested)) if isinstance(nested, tuple) else nested


def random_ontology(seed):
    """A T-Box and facts that mention every individual and value."""
    generator = Generator(seed)
    tbox = TBox(in_order({as_tree(generator.axiom()) for _ in range(generator.randint(2, 7))}), {})
    facts = [(Relation("A", "<mentions>", 2), pair) for pair in zip(INDIVIDUALS, VALUES, strict=True)]
    for _ in range(generator.randint(2, 7)):
        relation = generator.choice(RELATIONS[:3] * 2 + RELATIONS[4:6] + RELATIONS[4:])
        facts.append((relation, generator.choice(rows_of(relation))))
    return tbox, facts
