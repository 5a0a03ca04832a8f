"""The ways in which an axiom can be violated, each with the actions that undo it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from owl_aic.derivation.hierarchy import ToldHierarchy
from owl_aic.derivation.writing import RuleSpeller
from owl_aic.model.rules import question_of
from owl_aic.model.terms import Term, is_variable, literal
from owl_aic.owl.tree import Expression, property_of

# One merge can mend any number of violations, and must still cost more than the removals that would.
MERGE_COST = 1_000_000
X = "?x"

_VARIABLES = ("?x", "?y", "?z", "?s", "?t", "?u")


@dataclass(frozen=True)
class Case:
    """A rule in the making. `phrases` say in words what `literals` say, and `bound` has the variables with values."""

    literals: tuple[str, ...] = ()
    phrases: tuple[str, ...] = ()
    additions: tuple[str, ...] = ()
    removals: tuple[str, ...] = ()
    merges: tuple[str, ...] = ()
    bound: frozenset[str] = frozenset()

    def __add__(self, later: Case) -> Case:
        # What comes later is nearer to the fault: an excess value goes before the class that forbids it.
        return Case(
            self.literals + later.literals,
            self.phrases + later.phrases,
            self.additions + later.additions,
            later.removals + self.removals,
            self.merges + later.merges,
            self.bound | later.bound,
        )

    def fresh(self) -> str:
        """A variable that the case does not have yet."""
        place = len(self.bound | {X})
        return _VARIABLES[place] if place < len(_VARIABLES) else f"?x{place}"

    def saying(self, *phrases: str) -> Case:
        return replace(self, phrases=phrases)

    @property
    def options(self) -> list[str]:
        steps = [*(f"add {atom}" for atom in self.additions), *(f"del {atom}" for atom in self.removals)]
        return list(dict.fromkeys([*steps, *(f"add {atom} cost {MERGE_COST}" for atom in self.merges)]))


class Atoms:
    """The cases that are one literal. An argument is a variable or a term."""

    def __init__(self, writer: RuleSpeller, hierarchy: ToldHierarchy) -> None:
        self._writer, self._hierarchy = writer, hierarchy

    def atom(self, name: Expression, *args: str) -> str:
        if not isinstance(name, str):
            return self.atom(property_of(name), *reversed(args))
        return f"{self._writer.term(name)}({', '.join(map(self._argument, args))})"

    def _argument(self, argument: str) -> str:
        question = question_of(argument)
        if question is not None:
            return f"ask {literal(question)}"
        return argument if is_variable(argument) else self._writer.term(argument)

    def said(self, argument: str) -> str:
        return f"{{{argument[1:]}}}" if is_variable(argument) else self._writer.phrase(argument)

    def member(self, name: Term, x: str, holds: bool = True) -> Case:
        atom, shown = self.atom(name, x), self._writer.phrase(name)
        if not holds:
            return Case((f"not {atom}",), (f"{self.said(x)} is not known to be in {shown}",), additions=(atom,))
        sources = tuple(self.atom(source, x) for source in self._hierarchy.subclasses(name))
        return Case((atom,), (f"{self.said(x)} is in {shown}",), removals=sources, bound=frozenset([x]))

    def edge(self, role: Expression, x: str, y: str, holds: bool = True) -> Case:
        if not isinstance(role, str):
            return self.edge(property_of(role), y, x, holds)
        atom, rest = self.atom(role, x, y), f"{self._writer.phrase(role)} {self.said(y)}"
        if not holds:
            return Case((f"not {atom}",), (f"{self.said(x)} is not known to have {rest}",), additions=(atom,))
        sources = tuple(self.atom(source, x, y) for source in self._hierarchy.subroles(role))
        return Case((atom,), (f"{self.said(x)} has {rest}",), removals=sources, bound=_variables(x, y))


def two_individuals(one: str, other: str) -> Case:
    same = f"sameAs({one}, {other})"
    return Case((f"not {same}", one_way_round(one, other, ">=")), merges=(same,))


def two_values(one: str, other: str) -> Case:
    return Case((f"filter(!sameTerm({one}, {other}))", one_way_round(one, other)))


def one_way_round(one: str, other: str, comparison: str = ">") -> str:
    """Makes a pair one violation and not two. It is negated, so that it lets through blank nodes, which have no STR."""
    return f"not filter(STR({one}) {comparison} STR({other}))"


def _variables(*arguments: str) -> frozenset[str]:
    return frozenset(filter(is_variable, arguments))
