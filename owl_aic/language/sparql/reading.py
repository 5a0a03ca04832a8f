"""Works out which relations a SPARQL pattern reads, and checks the names in it."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.language.definitions import class_name
from owl_aic.language.lexicon import Name, Variable
from owl_aic.language.source import Span
from owl_aic.language.sparql import syntax
from owl_aic.language.sparql.pinning import pinned
from owl_aic.language.sparql.store import ASSERTED, SCHEMA
from owl_aic.language.sparql.syntax import ClassLiteral, GroupPattern, Node, Path, Triple
from owl_aic.language.vocabulary import Kind, RuleNames
from owl_aic.model.facts import A, Relation, Row, T
from owl_aic.model.rules import Use
from owl_aic.model.terms import TYPE


class Reading:
    """What some groups read. A context of None is the schema graph."""

    def __init__(self, names: RuleNames) -> None:
        self._names = names
        self.reads: set[Relation] = set()
        self.scans: set[str] = set()
        self._patterns: list[tuple[Relation | str, Triple | None]] = []  # None for a path
        self.schema = False
        self.class_literals: set[Span] = set()
        # By the end of each group, its variables that could match any term of T.
        self.wildcards: dict[Span, list[str]] = {}

    def group(self, group: GroupPattern, context: str | None = T) -> None:
        for element in group.elements:
            match element:
                case Triple() if context is not None:
                    self._triple(element, group, context)
                case syntax.Graph(name, inner):
                    self.schema |= isinstance(name, Variable) or self.graph(name) is None
                    self.group(inner, A if isinstance(name, Variable) else self.graph(name))
                case _:
                    for inner in syntax.inner_groups(element):
                        self.group(inner, context)

    @property
    def given(self) -> dict[Relation, frozenset[Row]]:
        """The rows that the relations have beside any state's: see `language.schema_facts`."""
        pick = self._names.vocabulary.pick
        found: dict[Relation, frozenset[Row]] = {}
        for relation in self.reads:
            if relation.context in (A, T) and relation.arity == 2:
                found[relation] = frozenset((s, pick(o)) for s, _, o in self._names.schema_facts(relation.name))
        return found

    def graph(self, name: Name) -> str | None:
        term = self._names.term(name)
        if term not in (ASSERTED, SCHEMA):
            raise name.span.error(f"there is no graph {name}: the graphs are aic:asserted and aic:schema")
        return A if term == ASSERTED else None

    def _triple(self, triple: Triple, group: GroupPattern, context: str) -> None:
        subject, predicate, value = triple.subject, triple.predicate, triple.object
        typing = isinstance(predicate, Name) and self._names.term(predicate) == TYPE
        if typing and isinstance(value, Name | ClassLiteral):
            self._read(self.class_relation(value, context), triple)
            ends = [subject]
        else:
            ends = [subject, value]
            if (
                isinstance(predicate, Variable)
                or not self._path(predicate, context, triple)
                or _matches_any_node(triple, group)
            ):
                self.scans.add(context)
                self._patterns.append((context, None if isinstance(predicate, Path) else triple))
                if context == T:
                    self.wildcards.setdefault(group.tokens[-1].span, []).extend(syntax.variables_in(ends))
        if isinstance(subject, Name) and isinstance(predicate, Variable):
            self._require_individual(subject)
        for end in ends:
            if isinstance(end, Name) and end.span.text:
                self._names.checked(end, Kind.INDIVIDUAL)

    def _require_individual(self, subject: Name) -> None:
        kinds = self._names.resolution.kinds(self._names.term(subject))
        if kinds and Kind.INDIVIDUAL not in kinds:
            message = f"{subject} is {kinds[0].value}, and a variable predicate finds nothing of it outside aic:schema"
            self._names.resolution.give_up(message, subject.span)

    def class_relation(self, node: Name | ClassLiteral, context: str) -> Relation:
        if isinstance(node, Name):
            return Relation(context, self._names.predicate(node, 1), 1)
        if context != T:
            raise node.span.error("a class expression can be matched only in the default graph")
        self.class_literals.add(node.span)
        return Relation(T, class_name(node.expression, self._names), 1)

    def _path(self, path: Path | Name, context: str, triple: Triple | None = None) -> bool:
        """Note the properties of a path, and say whether it follows no others."""
        if isinstance(path, Path):
            return all([self._path(part, context) for part in path.parts]) and path.operator != "!"  # noqa: C419
        if self._names.term(path) == TYPE:
            return False
        self._read(Relation(context, self._names.predicate(path, 2), 2), triple)
        return True

    def _read(self, relation: Relation, triple: Triple | None) -> None:
        self.reads.add(relation)
        self._patterns.append((relation, triple))

    def uses(self, group: GroupPattern, variable: str, *, prebound: bool = False) -> frozenset[Use]:
        """How a group that was read, and nothing else was, uses each relation for one value of a variable."""
        triples = _having(group, variable) if prebound else pinned(group, variable)
        found = {id(triple) for triple in triples}  # equal patterns can stand in different places

        def position(read: Relation | str, triple: Triple | None) -> int | None:
            if triple is None or id(triple) not in found:
                return None
            if variable in syntax.variables_in([triple.subject]):
                return 0
            return 1 if isinstance(read, Relation) else None  # the object of a scan may be a class

        return frozenset((read, position(read, triple)) for read, triple in self._patterns)


def _having(group: GroupPattern, variable: str) -> Iterator[Triple]:
    """The patterns with a variable whose value is given beforehand. Only a subquery that lacks it hides that value."""
    for element in group.elements:
        if isinstance(element, Triple) and variable in syntax.variables_in((element.subject, element.object)):
            yield element
        is_subquery = isinstance(element, syntax.Projection | syntax.Other) and group.tokens[1] == syntax.Word("SELECT")
        if not is_subquery or variable in syntax.variables_of(element):
            yield from (triple for inner in syntax.inner_groups(element) for triple in _having(inner, variable))


def _can_be_empty(path: Path | Name | Variable) -> bool:
    if not isinstance(path, Path):
        return False
    return path.operator in "*?" or (all if path.operator == "/" else any)(map(_can_be_empty, path.parts))


def _matches_any_node(triple: Triple, group: GroupPattern) -> bool:
    """A path of no steps matches every node of the graph, unless a triple beside it pins down one of its ends."""
    if not _can_be_empty(triple.predicate):
        return False
    pinned: set[Node] = set()
    for other in group.elements:
        if isinstance(other, Triple) and not _can_be_empty(other.predicate):
            pinned |= {other.subject, other.object}
    return not pinned & {triple.subject, triple.object}
