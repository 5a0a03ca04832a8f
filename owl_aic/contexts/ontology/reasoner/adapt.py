"""Rewrites a T-Box into the copy that a reasoner gets.

Both reasoners lose consequences of property chains, so neither sees any: each restriction along a non-simple
property is unfolded into helper classes, after Simančík, "Elimination of Complex RIAs without Automata" (2012).
An expression is *positive* where an axiom concludes it, and negative where an axiom tests it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations, count

from owl_aic.contexts.ontology.reasoner.ranges import Ranges, combine
from owl_aic.contexts.ontology.reasoner.roles import RoleChain, Roles, inclusions
from owl_aic.logic.reaching import reached
from owl_aic.model.errors import UndecidedError
from owl_aic.model.terms import NOTHING, THING, Term
from owl_aic.owl.gaps import Gap, LostAxioms
from owl_aic.owl.manchester import manchester
from owl_aic.owl.polarity import tested
from owl_aic.owl.tree import Expression, Node, inverse, parts, property_of, terms_by_kind
from owl_aic.owl.vocabulary import BOTTOM_DATA, BOTTOM_OBJECT, CLASS, DATA, OBJECT, TOP_DATA, TOP_OBJECT

MAX_HELPERS = 200_000

HUB = "{hub|"  # the top property links everything to it. Spelled as a stand-in, it is in no belief


def probe(name: Term) -> tuple[Term, Term]:
    """Two classes: what is in the first has all its successors along this non-simple property in the second."""
    return f"internal:from{name}", f"internal:to{name}"


def with_built_ins(axioms: Iterable[Node]) -> list[Node]:
    """Spell out the top and bottom properties, which the reasoners then take for ordinary ones."""
    kept = [
        axiom
        for axiom in axioms
        if not (axiom.kind in ("SubObjectPropertyOf", "SubDataPropertyOf") and axiom.args[1] in (TOP_OBJECT, TOP_DATA))
    ]
    terms = terms_by_kind(kept)
    if TOP_DATA in terms[DATA]:
        culprits = [axiom for axiom in kept if TOP_DATA in terms_by_kind([axiom])[DATA]]
        raise _outside_dl(f"{TOP_DATA} can only be a superproperty", culprits[:1])
    if TOP_OBJECT in terms[OBJECT]:
        kept += [Node("TransitiveObjectProperty", TOP_OBJECT), Node("SymmetricObjectProperty", TOP_OBJECT)]
        kept.append(Node("SubClassOf", THING, Node("ObjectHasValue", TOP_OBJECT, HUB)))
    return [
        *kept,
        Node("ObjectPropertyDomain", BOTTOM_OBJECT, NOTHING),
        Node("DataPropertyDomain", BOTTOM_DATA, NOTHING),
    ]


def _outside_dl(reason: str, axioms: Iterable[Node]) -> UndecidedError:
    return UndecidedError(f"the ontology is not in OWL 2 DL: {reason}, in: {'; '.join(map(manchester, axioms))}")


class Adapted:
    """`axioms` entail the same facts as the given ones, except for the edges that only a chain implies."""

    def __init__(self, axioms: Sequence[Node], ranges: Ranges, probes: Iterable[Term] = ()) -> None:
        self.roles = Roles(axioms)
        self.axioms: list[Node] = []
        self._ranges = ranges
        self._helpers: dict[tuple[Expression, Expression, bool], Term] = {}
        self._unfolding: list[tuple[Expression, Node]] = []
        self._numbers = count()
        self._stated = set(axioms)
        self._has_rules = any(axiom.kind in ("DLSafeRule", "HasKey") for axiom in axioms)
        self._read_by_rules: set[Term] = set()
        self._losses: dict[str, list[LostAxioms]] = defaultdict(list)
        for axiom in axioms:
            self._require_simple_roles(axiom)
            self._add(axiom)
            for loss in ranges.take_losses():
                self._losses[loss.text].append(replace(loss, axioms=(axiom,)))
        for name in probes:
            source, target = probe(name)
            self._subclass(source, Node("ObjectAllValuesFrom", name, target))
        self._chains_as_rules()

    @property
    def warnings(self) -> list[str]:
        return [Gap.of(*losses) for losses in self._losses.values()]

    def _require_simple_roles(self, axiom: Node) -> None:
        if role := self.roles.misused(axiom):
            reason = f"{property_of(role)} is transitive or implied by a chain, which rules out this use of it"
            raise _outside_dl(reason, (axiom, *self.roles.why_not_simple(role)))

    def _subclass(self, sub: Expression, sup: Expression) -> None:
        self.axioms.append(Node("SubClassOf", self._class(sub, False), self._class(sup, True)))

    def _add(self, axiom: Node) -> None:
        if found := inclusions(axiom):
            self.axioms += [Node("SubObjectPropertyOf", links[0], role) for links, role in found if len(links) == 1]
            return
        match axiom:
            case ("SubClassOf", sub, sup):
                self._subclass(sub, sup)
            case ("EquivalentClasses", one, other):
                self._equivalence(one, other)
            case ("DisjointClasses", *classes):
                self._disjoint(classes)
            case ("DisjointUnion", whole, *classes):
                self._equivalence(whole, Node("ObjectUnionOf", *classes))
                self._disjoint(classes)
            case ("ObjectPropertyDomain", role, domain) if not self._ends_alike(inverse(role), domain):
                self._subclass(Node("ObjectSomeValuesFrom", role, THING), domain)
            case ("ObjectPropertyRange", role, filler) if not self._ends_alike(role, filler):
                self._subclass(THING, Node("ObjectAllValuesFrom", role, filler))
            case ("ObjectPropertyDomain" | "ObjectPropertyRange" | "DataPropertyDomain" as name, role, filler):
                self.axioms.append(Node(name, role, self._class(filler, True)))
            case ("DataPropertyRange", role, filler):
                self.axioms.append(Node("DataPropertyRange", role, self._ranges.adapt(filler, True)))
            case ("ClassAssertion", expression, individual):
                self.axioms.append(Node("ClassAssertion", self._class(expression, True), individual))
            case ("NegativeObjectPropertyAssertion", role, source, target) if not self.roles.is_simple(role):
                self._add(
                    Node("ClassAssertion", Node("ObjectComplementOf", Node("ObjectHasValue", role, target)), source)
                )
            case ("NegativeDataPropertyAssertion", role, source, value):
                self._add(Node("ClassAssertion", Node("ObjectComplementOf", Node("DataHasValue", role, value)), source))
            # The OWL API keeps operands in sets, where a repeated one would vanish.
            case ("DifferentIndividuals", *names) if len(set(names)) < len(names):
                self._subclass(THING, NOTHING)
            case ("DisjointObjectProperties" | "DisjointDataProperties" as name, *roles):
                for one, other in combinations(roles, 2):
                    empty = Node("ObjectPropertyDomain" if "Object" in name else "DataPropertyDomain", one, NOTHING)
                    self.axioms.append(empty if one == other else Node(name, one, other))
            case ("EquivalentDataProperties", one, other):
                self.axioms += [Node("SubDataPropertyOf", one, other), Node("SubDataPropertyOf", other, one)]
            case ("HasKey", expression, objects, data):
                self._read_by_rules.update(map(property_of, objects[1:]))
                self.axioms.append(Node("HasKey", self._named(expression, False), objects, data))
            case ("DLSafeRule", (_, *body), (_, *head)):
                self._rule(body, head)
            case _ if axiom.kind != "DatatypeDefinition":  # those are put in where they are used
                self.axioms.append(axiom)

    def _equivalence(self, one: Expression, other: Expression) -> None:
        positive = [self._class(side, True) for side in (one, other)]
        negative = [self._class(side, False) for side in (one, other)]
        # Pellet unfolds definitions lazily, and its rules do not see a class that was never unfolded.
        # It also misreads a class that is defined by its own complement.
        circular = any(
            side in terms_by_kind([Node("SubClassOf", rest)])[CLASS] for side, rest in (positive, positive[::-1])
        )
        if positive == negative and not circular and not self._has_rules:
            self.axioms.append(Node("EquivalentClasses", *positive))
        else:
            self.axioms += [Node("SubClassOf", negative[0], positive[1]), Node("SubClassOf", negative[1], positive[0])]

    def _disjoint(self, classes: Sequence[Expression]) -> None:
        adapted = [self._class(expression, False) for expression in classes]
        if len(adapted) > 1 and len(set(adapted)) == len(adapted) and all(isinstance(c, str) for c in adapted):
            self.axioms.append(Node("DisjointClasses", *adapted))
        else:
            for pair in combinations(adapted, 2):
                self.axioms.append(Node("SubClassOf", combine("ObjectIntersectionOf", pair, THING), NOTHING))

    def _ends_alike(self, role: Expression, filler: Expression) -> bool:
        """Whether each chain into the role ends in a role with this range, so that no chain adds to the range."""
        lasts = {chain.links[-1] for chain in self.roles.chains_into(self.roles.below(role))}
        return all(filler in reached([("ends of", last)], self._told_classes) for last in lasts)

    @cached_property
    def _told_classes(self) -> dict[object, set[object]]:
        """The classes that the axioms plainly give to the members of a class, and to the ends of a role's edges."""
        told: dict[object, set[object]] = defaultdict(set)
        for axiom in self._stated:
            match axiom:
                case ("ObjectPropertyRange" | "ObjectPropertyDomain" as kind, role, filler):
                    for subrole in self.roles.below(role if kind == "ObjectPropertyRange" else inverse(role)):
                        told["ends of", subrole].add(filler)
                case ("SubClassOf", narrow, wide):
                    told[narrow].add(wide)
                case ("EquivalentClasses", one, other):
                    told[one].add(other)
                    told[other].add(one)
        for node in parts(self._stated):
            if node.kind == "ObjectIntersectionOf":
                told[node].update(node.args)
        return told

    def _class(self, expression: Expression, positive: bool) -> Expression:
        if isinstance(expression, str):
            return expression
        name, *operands = expression
        if name.endswith("Cardinality"):
            return self._cardinality(expression, positive)
        match expression:
            case ("ObjectIntersectionOf" | "ObjectUnionOf", *_):
                adapted = [self._class(operand, positive) for operand in operands]
                return combine(name, adapted, NOTHING if name == "ObjectUnionOf" else THING)
            case ("ObjectComplementOf", operand):
                return Node(name, self._class(operand, not positive))
            case ("ObjectOneOf",):
                return NOTHING
            case ("ObjectHasValue", role, individual) if not positive and not self.roles.is_simple(role):
                return self._along(role, Node("ObjectOneOf", individual), False)
            case ("ObjectSomeValuesFrom" | "ObjectAllValuesFrom", role, filler):
                if positive == (name == "ObjectAllValuesFrom"):
                    return self._along(role, self._class(filler, positive), positive)
                return Node(name, role, self._class(filler, positive))
            case ("DataHasValue", role, value):
                return Node("DataSomeValuesFrom", role, Node("DataOneOf", value))
            case ("DataSomeValuesFrom" | "DataAllValuesFrom", role, filler):
                return Node(name, role, self._ranges.adapt(filler, positive))
        return expression

    def _cardinality(self, expression: Node, positive: bool) -> Expression:
        name, number, role, filler = expression
        kind = "Data" if name.startswith("Data") else "Object"
        if "Exact" in name:
            bounds = [Node(f"{kind}{bound}Cardinality", number, role, filler) for bound in ("Min", "Max")]
            return self._class(Node("ObjectIntersectionOf", *bounds), positive)
        some = Node(f"{kind}SomeValuesFrom", role, filler)
        if "Min" in name and number in ("0", "1"):
            return THING if number == "0" else self._class(some, positive)
        if number == "0":
            return self._class(Node("ObjectComplementOf", some), positive)
        positive ^= "Max" in name
        if kind == "Data":
            return Node(name, number, role, self._ranges.adapt(filler, positive))
        return Node(name, number, role, self._class(filler, positive))

    def _along(self, role: Expression, filler: Expression, positive: bool) -> Expression:
        """Stands for `role only filler` if positive, and for `role some filler` if not. The two are dual."""
        restriction = "ObjectAllValuesFrom" if positive else "ObjectSomeValuesFrom"
        if self.roles.is_simple(role):
            return Node(restriction, role, filler)
        same = self.roles.equivalent(role)
        if known := self._helpers.get((role, filler, positive)):
            return known
        if any(outer in same for outer, _ in self._unfolding):
            first = next(place for place, (outer, _) in enumerate(self._unfolding) if outer in same)
            raise _outside_dl("chains depend on each other in a circle", (a for _, a in self._unfolding[first:]))
        start, end = self._helper(), self._helper()

        def link(source: Expression, target: Expression) -> None:
            self.axioms.append(Node("SubClassOf", source, target) if positive else Node("SubClassOf", target, source))

        def path(source: Term, links: Sequence[Expression], target: Expression, axiom: Node) -> None:
            self._unfolding.append((role, axiom))
            for step in reversed(links):
                target = self._along(step, target, positive)
            self._unfolding.pop()
            link(source, target)

        link(start, Node(restriction, role, end))
        link(end, filler)
        for links, _, axiom in self.roles.chains_into(same):
            if len(links) == 2 and links[0] in same and links[1] in same:
                link(end, start)
            elif links[0] in same:
                path(end, links[1:], end, axiom)
            elif links[-1] in same:
                path(start, links[:-1], start, axiom)
            else:
                path(start, links, end, axiom)
        for subrole in self._highest_chained(role, same):
            path(start, [subrole], end, self.roles.below(role)[subrole][0])
        self._helpers[role, filler, positive] = start
        return start

    def _highest_chained(self, role: Expression, same: list[Expression]) -> list[Expression]:
        """The proper subroles that chains imply, less those that lie below another of them."""
        highest: list[Expression] = []
        chained = [other for other in self.roles.below(role) if other not in same and self.roles.chains_into([other])]
        for other in sorted(chained, key=lambda other: -len(self.roles.below(other))):
            if not any(other in self.roles.below(higher) for higher in highest):
                highest.append(other)
        return highest

    def _helper(self) -> Term:
        if (number := next(self._numbers)) > MAX_HELPERS:
            raise UndecidedError(f"the property chains unfold into more than {MAX_HELPERS} classes")
        return f"internal:aux#{number}"

    def _named(self, expression: Expression, positive: bool) -> Term:
        if isinstance(expression, str):
            return expression
        name = self._helper()
        self._subclass(*(Node(name, expression) if positive else (expression, name)))
        return name

    def _rule(self, body: list[Node], head: list[Node]) -> None:
        self._read_by_rules.update(property_of(atom.args[0]) for atom in body if atom.kind == "ObjectPropertyAtom")
        # HermiT drops a rule with an empty head, and misreads one with an empty body.
        anything = Node("Variable", "<anything>")
        if not head:
            body, head = [*body, Node("ClassAtom", THING, anything)], [Node("ClassAtom", NOTHING, anything)]
        atoms = [self._atom(atom, False) for atom in body or [Node("ClassAtom", THING, anything)]]
        self.axioms.append(
            Node("DLSafeRule", Node("Body", *atoms), Node("Head", *(self._atom(atom, True) for atom in head)))
        )

    def _atom(self, atom: Node, positive: bool) -> Node:
        match atom:
            case ("ClassAtom", expression, argument):
                return Node("ClassAtom", self._named(expression, positive), argument)
            case ("DataRangeAtom", expression, argument):
                return Node("DataRangeAtom", self._ranges.adapt(expression, positive), argument)
            case ("DataPropertyAtom", role, argument, str(value)):
                return Node("ClassAtom", self._named(Node("DataHasValue", role, value), positive), argument)
            case ("ObjectPropertyAtom", ("ObjectInverseOf", role), source, target):
                return Node("ObjectPropertyAtom", role, target, source)
        return atom

    def _chains_as_rules(self) -> None:
        """Keys and SWRL match edges, so those that chains imply between named individuals must be there."""
        names = [name for name in sorted(self._read_by_rules) if not self.roles.is_simple(name)]
        if not names:
            return
        restrictions = ("ObjectSomeValuesFrom", "ObjectMinCardinality", "ObjectExactCardinality")
        unnamed = {property_of(node[-2]) for node in parts(self._stated) if node.kind in restrictions}
        ingredients = {name: self.roles.ingredients(name) for name in names}
        cut = [name for name in names if not unnamed.isdisjoint(ingredients[name])]
        if cut:
            text = f"keys and SWRL rules follow chains through named individuals only, for {', '.join(cut)}"
            rules = (axiom for axiom in self._stated if axiom.kind in ("DLSafeRule", "HasKey"))
            affected = sorted((rule for rule in rules if not tested(rule).isdisjoint(cut)), key=repr)
            self._losses[text].append(LostAxioms(text, tuple(affected)))
        needed = set().union(*ingredients.values())
        self.axioms += [self._as_rule(c) for c in self.roles.stated_chains if property_of(c.implied) in needed]

    def _as_rule(self, chain: RoleChain) -> Node:
        def edge(role: Expression, source: int, target: int) -> Node:
            return self._atom(
                Node("ObjectPropertyAtom", role, *(Node("Variable", f"<v{n}>") for n in (source, target))), True
            )

        body = (edge(role, place, place + 1) for place, role in enumerate(chain.links))
        return Node("DLSafeRule", Node("Body", *body), Node("Head", edge(chain.implied, 0, len(chain.links))))
