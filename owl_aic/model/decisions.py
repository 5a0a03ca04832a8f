"""What a person has decided, with every name resolved."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from owl_aic.model.errors import NOWHERE, Location
from owl_aic.model.facts import Change, Fact, Row
from owl_aic.model.rules import Rule
from owl_aic.model.terms import Term


@dataclass(frozen=True, eq=False, kw_only=True)
class Decision:
    reason: str | None = None
    location: Location = NOWHERE


@dataclass(frozen=True, eq=False)
class AboutViolations(Decision):
    """It covers the violations of a rule that have these values. Variables are named without the `?`."""

    rule: str
    bindings: Mapping[str, Term]


@dataclass(frozen=True, eq=False)
class Waiver(AboutViolations):
    """What it covers is no violation, in any state."""


@dataclass(frozen=True, eq=False)
class Value(AboutViolations):
    """An answer to an `ask`. `question` tells which, where the rule has several."""

    value: Term
    question: str | None = None


@dataclass(frozen=True, eq=False)
class Keep(Decision):
    """No action may remove the fact."""

    fact: Fact


@dataclass(frozen=True, eq=False)
class RepairChoice(Decision):
    """The conflict that has a repair with this net change takes that repair."""

    change: Change


@dataclass(frozen=True)
class Decisions:
    waivers: Sequence[Waiver] = ()
    values: Sequence[Value] = ()
    keeps: Sequence[Keep] = ()
    choices: Sequence[RepairChoice] = ()

    @classmethod
    def of(cls, entries: Sequence[Decision]) -> Decisions:
        return cls(
            [entry for entry in entries if isinstance(entry, Waiver)],
            [entry for entry in entries if isinstance(entry, Value)],
            [entry for entry in entries if isinstance(entry, Keep)],
            [entry for entry in entries if isinstance(entry, RepairChoice)],
        )

    @property
    def entries(self) -> list[Decision]:
        return [*self.waivers, *self.keeps, *self.values, *self.choices]


_Entry = TypeVar("_Entry", bound=AboutViolations)


class Coverage(Generic[_Entry]):
    """Finds the entries that cover a violation of one rule. A baseline has thousands, so they are indexed."""

    def __init__(self, rule: Rule, entries: Iterable[_Entry]) -> None:
        self._by_places: dict[tuple[int, ...], dict[Row, list[_Entry]]] = defaultdict(dict)
        for entry in entries:
            if entry.rule == rule.name:
                names = sorted(entry.bindings)
                places = tuple(rule.variables.index(f"?{name}") for name in names)
                self._by_places[places].setdefault(tuple(entry.bindings[name] for name in names), []).append(entry)

    def __bool__(self) -> bool:
        return bool(self._by_places)

    def of(self, values: Row) -> Iterator[_Entry]:
        for places, entries in self._by_places.items():
            yield from entries.get(tuple(values[place] for place in places), ())
