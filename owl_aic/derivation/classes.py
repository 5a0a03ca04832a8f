"""Class expressions under the closed world: a named individual is in one, or is not, by what T believes of names.

An expression is unfolded into *cases*, each a conjunction of literals with the actions that would undo it. For x to
be out of `B and (p some C)` there are three: x is not in B; x has no p; x has a p that is not in C. Each becomes a
rule of its own, since each is mended differently. Inside a `not` or a `count` nothing is mended, so `_test` gives
plain literals there.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, islice
from typing import NamedTuple

from owl_aic.derivation.cases import Atoms, Case, two_individuals, two_values
from owl_aic.derivation.data_ranges import DataRanges
from owl_aic.derivation.writing import RuleSpeller, UnreadableError
from owl_aic.model.limits import check_time
from owl_aic.model.rules import ask
from owl_aic.model.terms import NOTHING, SAME_AS, THING
from owl_aic.owl.tree import Expression, Node
from owl_aic.owl.vocabulary import LITERAL

MOST_CASES = 1000
# Among more names than this, offering every merge would swamp the report and the search.
MOST_MERGED = 3


class AtLeastRestriction(NamedTuple):
    """Every restriction but `value` and `Self` is built from these. No filler stands for any value."""

    number: int
    role: Expression
    filler: Expression | None
    data: bool


_OPERATORS = {
    "IntersectionOf": "and",
    "UnionOf": "or",
    "ComplementOf": "not",
    "OneOf": "one of",
    "HasValue": "edge",
    "HasSelf": "self",
}


def _simplified(expression: Expression) -> Expression:
    """The outermost constructor as one of `and`, `or`, `not`, `one of`, `edge`, `self` and `at least`."""
    if isinstance(expression, str):
        return {THING: Node("and"), NOTHING: Node("or")}.get(expression, expression)
    data = expression.family == "Data"

    def at_least(number: int, role: Expression, filler: Expression) -> Expression:
        if number == 1 and isinstance(filler, Node) and filler.operator == "OneOf" and len(filler.args) == 1:
            return Node("edge", role, *filler.args)
        wanted = AtLeastRestriction(number, role, None if filler in (THING, LITERAL) else filler, data)
        return Node("at least", wanted) if number else THING

    match expression.operator, *expression.args:
        case "SomeValuesFrom", role, filler:
            return at_least(1, role, filler)
        case "AllValuesFrom", role, filler:
            return Node("not", Node("at least", AtLeastRestriction(1, role, Node("not", filler), data)))
        case "MinCardinality", number, role, filler:
            return Node("and", at_least(int(number), role, filler))
        case "MaxCardinality", number, role, filler:
            return Node("not", at_least(int(number) + 1, role, filler))
        case "ExactCardinality", number, role, filler:
            too_many = at_least(int(number) + 1, role, filler)
            return Node("and", at_least(int(number), role, filler), Node("not", too_many))
    return Node(_OPERATORS.get(expression.operator, expression.operator), *expression.args)


def _excluded(filler: Expression) -> Expression | None:
    """The class or range of an `only`, for a filler that stands for everything outside it."""
    return filler.args[0] if isinstance(filler, Node) and filler.kind == "not" else None


def _none_of(literals: Sequence[str]) -> str:
    if len(literals) == 1 and not literals[0].startswith(("not ", "count ")):
        return f"not {literals[0]}"
    return f"not {{ {', '.join(literals) or 'filter(true)'} }}"


class Classes:
    def __init__(self, writer: RuleSpeller, atoms: Atoms, ranges: DataRanges) -> None:
        self._writer, self._atoms, self._ranges = writer, atoms, ranges

    def extend(self, cases: Iterable[Case], expression: Expression, x: str, holds: bool) -> list[Case]:
        """Each case, with each way for x to be in the class or, with `holds` off, out of it."""
        check_time()
        found = chain.from_iterable(self._extend(case, expression, x, holds) for case in cases)
        if len(extended := list(islice(found, MOST_CASES + 1))) > MOST_CASES:
            raise UnreadableError(f"it can be violated in more than {MOST_CASES:,} ways, and each would be a rule")
        return extended

    def _extend(self, case: Case, expression: Expression, x: str, holds: bool) -> Iterable[Case]:
        match _simplified(expression):
            case str(name):
                return [case + self._atoms.member(name, x, holds)]
            case "not", operand:
                return self._extend(case, operand, x, not holds)
            case "and" | "or" as junction, *operands if (junction == "and") == holds:
                cases = [case]
                for operand in operands:
                    cases = self.extend(cases, operand, x, holds)
                return cases
            case "and" | "or", *operands:
                return chain.from_iterable(self._extend(case, operand, x, holds) for operand in operands)
            case "edge", role, value:
                return [case + self._atoms.edge(role, x, value, holds)]
            case "self", role:
                return [case + self._atoms.edge(role, x, x, holds)]
            case "one of", *members:
                if not members:
                    return [] if holds else [case]
                return [case + self._one_of(members, x, holds, case.fresh())]
            case _, restriction:
                return self._enough(case, restriction, x) if holds else self._too_few(case, restriction, x)
        raise UnreadableError("it is not a class expression")

    def _one_of(self, members: Sequence[str], x: str, holds: bool, fresh: str) -> Case:
        shown = ", ".join(map(self._writer.phrase, members))
        if holds:
            bound = frozenset([x, fresh] if len(members) > 1 else [x])
            return Case(self._among(members, x, fresh), (f"{self._atoms.said(x)} is one of {shown}",), bound=bound)
        merges = tuple(self._atoms.atom(SAME_AS, x, member) for member in members if len(members) <= MOST_MERGED)
        phrase = f"{self._atoms.said(x)} is not known to be one of {shown}"
        return Case((_none_of(self._among(members, x, "?v")),), (phrase,), merges=merges)

    def _among(self, members: Sequence[str], x: str, other: str) -> tuple[str, ...]:
        if len(members) == 1:
            return (self._atoms.atom(SAME_AS, x, members[0]),)
        names = ", ".join(self._writer.term(member, bare=False) for member in members)
        return f"sameAs({x}, {other})", f"filter({other} IN ({names}))"

    def _with_value(self, case: Case, restriction: AtLeastRestriction, x: str, fits: bool) -> list[Case]:
        """The case with one more variable, for a value that is in the filler or, with `fits` off, out of it."""
        _, role, filler, data = restriction
        y = case.fresh()
        case += self._atoms.edge(role, x, y)
        if filler is None:
            return [case]
        if not data:
            return self.extend([case], filler, y, fits)
        if excluded := _excluded(filler):
            filler, fits = excluded, not fits
        phrase = f"{self._atoms.said(y)} is {'in' if fits else 'not in'} {self._writer.phrase(filler)}"
        return [case + Case((self._in_range(filler, y, fits),), (phrase,))]

    def _enough(self, case: Case, restriction: AtLeastRestriction, x: str) -> Iterator[Case]:
        """The values have variables, so that the head can remove them."""
        number, y = restriction.number, case.fresh()
        firsts = self._with_value(case, restriction, x, fits=True)
        if number == 1:
            yield from firsts
            return
        counted = Case((self._count(restriction, x, f"> {number - 1}", _locals()),))
        phrase = f"{self._atoms.said(x)} has more than {number - 1} {self._values(restriction)}: {self._atoms.said(y)}"
        for first in firsts:
            if number > 2 and (restriction.data or number > MOST_MERGED + 1):
                yield (first + counted).saying(*case.phrases, f"{phrase} is one")
                continue
            z = first.fresh()
            for both in self._with_value(first, restriction, x, fits=True):
                # The first value's removals come first.
                both = replace(
                    both, removals=first.removals[: len(first.removals) - len(case.removals)] + both.removals
                )
                both += (two_values if restriction.data else two_individuals)(y, z)
                pair = f"{phrase} and {self._atoms.said(z)}{' are two' if number > 2 else ''}"
                yield (both + counted if number > 2 else both).saying(*case.phrases, pair)

    def _too_few(self, case: Case, restriction: AtLeastRestriction, x: str) -> Iterator[Case]:
        """A missing value is asked for. Where there are values enough, one can also be put into the filler."""

        def lack(wanted: AtLeastRestriction) -> Case:
            amount = "no known" if wanted.number == 1 else f"fewer than {wanted.number} known"
            literals = self._test(Node("at least", wanted), x, False, _locals())
            who, values = self._atoms.said(x), self._values(wanted)
            asking = self._atoms.atom(wanted.role, x, ask(f"a value of {values} for {who}"))
            return Case(tuple(literals), (f"{who} has {amount} {values}",), additions=(asking,))

        number, role, filler, data = restriction
        unfit = [] if data or filler is None else self._with_value(case, restriction, x, fits=False)
        if not any(each.additions != case.additions for each in unfit):
            yield case + lack(restriction)
            return
        any_values = AtLeastRestriction(number, role, None, data)
        yield case + lack(any_values)
        enough = Case((self._count(any_values, x, f">= {number}", _locals()),) if number > 1 else ())
        useless = self._atoms.edge(role, x, case.fresh()).removals
        for each in unfit:
            removals = tuple(atom for atom in each.removals if atom not in useless)
            phrases = (*case.phrases, *lack(restriction).phrases, *each.phrases[len(case.phrases) :])
            yield (replace(each, removals=removals) + enough + lack(restriction)).saying(*phrases)

    def _values(self, restriction: AtLeastRestriction) -> str:
        role, filler = restriction.role, restriction.filler
        excluded = filler and _excluded(filler)
        if excluded:
            return f"{self._writer.phrase(role)} outside {self._writer.phrase(excluded)}"
        return self._writer.phrase(role) + (f" in {self._writer.phrase(filler)}" if filler else "")

    def _test(self, expression: Expression, x: str, holds: bool, fresh: Iterator[str]) -> list[str]:
        """Literals for use inside a `not` or a `count`, where there are no actions to keep the cases apart for."""
        match _simplified(expression):
            case "not", operand:
                return self._test(operand, x, not holds, fresh)
            case "and" | "or" as junction, *operands if (junction == "and") == holds or len(operands) == 1:
                return [literal for operand in operands for literal in self._test(operand, x, holds, fresh)]
            case "and" | "or", *operands:
                return [_none_of([text for operand in operands for text in self._test(operand, x, not holds, fresh)])]
            case "at least", restriction if restriction.number > 1:
                return [self._count(restriction, x, f"{'>=' if holds else '<'} {restriction.number}", fresh)]
            case "at least", restriction:
                literals = self._value(restriction, x, next(fresh), fresh)
            case "one of", *members:
                literals = list(self._among(members, x, next(fresh)))
            case _:
                literals = list(self.extend([Case()], expression, x, True)[0].literals)
        return literals if holds else [_none_of(literals)]

    def _count(self, restriction: AtLeastRestriction, x: str, comparison: str, fresh: Iterator[str]) -> str:
        y = next(fresh)
        return f"count {y} {{ {', '.join(self._value(restriction, x, y, fresh))} }} {comparison}"

    def _value(self, restriction: AtLeastRestriction, x: str, y: str, fresh: Iterator[str]) -> list[str]:
        _, role, filler, data = restriction
        if filler and data:
            excluded = _excluded(filler)
            return [self._atoms.atom(role, x, y), self._in_range(excluded or filler, y, holds=not excluded)]
        return [self._atoms.atom(role, x, y), *(self._test(filler, y, True, fresh) if filler else ())]

    def _in_range(self, data_range: Expression, y: str, holds: bool) -> str:
        return f"{'' if holds else 'not '}filter({self._ranges.condition(data_range, y)})"


def _locals() -> Iterator[str]:
    """Variables for the inside of one `not` or `count`. `Case.fresh` gives none of them."""
    return chain(["?v"], (f"?v{number}" for number in count(2)))
