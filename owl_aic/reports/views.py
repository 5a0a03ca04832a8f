"""Results as plain values, with names already shortened. They can be pickled, and need no ontology to be shown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from owl_aic.model.errors import NOWHERE, Location
from owl_aic.model.iris import NO_RELATIVE_IRIS, RelativeIris
from owl_aic.model.rules import ShapeOrigin
from owl_aic.model.terms import Term
from owl_aic.reports.review_views import ReviewView

EXAMPLES = 5
ON_A_PAGE = 50


class Detail(NamedTuple):
    """How much goes into a view. `most` limits each list of examples, and `lines` traces things to their source.

    With `review`, a plan comes with every conflict in groups, to be answered. Without `involved`, a violation comes
    without its facts, which can take a large part of a run to trace.
    """

    most: int | None = None
    lines: bool = False
    explain: bool = False
    review: bool = False
    involved: bool = True


@dataclass(slots=True, eq=False)
class Place:
    """Where a fact is stated, if that is in a file."""

    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else ""


UNPLACED = Place()


class FactView(NamedTuple):
    terms: tuple[Term, ...]
    text: str
    place: Place = UNPLACED


class Evidence(NamedTuple):
    """Why one literal of a rule holds, or why some facts clash."""

    claim: str
    facts: Sequence[FactView] = ()
    axioms: Sequence[str] = ()

    @property
    def stated(self) -> FactView | None:
        """The one fact that the claim ends with, where there is no more to it than that."""
        alone = len(self.facts) == 1 and not self.axioms and self.claim.endswith(self.facts[0].text)
        return self.facts[0] if alone else None


class ViolationView(NamedTuple):
    """`message` has terms in full, and `text` has prefixes and labels, as have the `names` of the bindings' terms."""

    rule: str
    severity: str
    message: str
    text: str
    bindings: Mapping[str, Term]
    facts: Sequence[FactView] = ()
    place: Place = UNPLACED
    evidence: Sequence[Evidence] = ()
    names: Mapping[Term, str] = {}
    origin: ShapeOrigin | None = None


class ClashView(NamedTuple):
    facts: Sequence[FactView]
    evidence: Sequence[Evidence] = ()
    of_system: bool = False

    @property
    def rule(self) -> str:
        return "clash"

    @property
    def place(self) -> Place:
        return self.facts[0].place if self.facts else UNPLACED

    @property
    def text(self) -> str:
        if not self.facts:
            return "the system has no equilibrium" if self.of_system else "the T-Box is inconsistent by itself"
        facts = " and ".join(fact.text for fact in self.facts)
        return f"{facts} cannot hold together" if len(self.facts) > 1 else f"{facts} cannot hold"


class RuleView(NamedTuple):
    """`outcome` is violated, warning, passed, unmatched or skipped. `violations` may be fewer than `total`."""

    name: str
    outcome: str
    place: Location
    total: int
    violations: Sequence[ViolationView]
    of_graph: bool = False

    @property
    def is_quiet(self) -> bool:
        """Whether it is one of the many rules of shapes that have nothing to say."""
        return self.of_graph and self.outcome in ("passed", "unmatched")


class ReportView(NamedTuple):
    path: str | None
    status: str
    rules: Sequence[RuleView] = ()
    clashes: Sequence[ClashView] = ()
    clash_total: int = 0
    warnings: Sequence[str] = ()
    error: str | None = None
    error_place: Location = NOWHERE
    of_system: bool = False
    graph_only: bool = False  # then consistency was not checked
    waived: int = 0
    clashes_complete: bool = True
    relative_iris: RelativeIris = NO_RELATIVE_IRIS

    @property
    def violations(self) -> list[ViolationView]:
        return [violation for rule in self.rules for violation in rule.violations]

    @property
    def problems(self) -> list[ClashView | ViolationView]:
        return [*self.clashes, *self.violations]

    def total(self, outcome: str) -> int:
        return sum(rule.total for rule in self.rules if rule.outcome == outcome)

    def trimmed(self, most: int | None) -> ReportView:
        rules = [rule._replace(violations=rule.violations[:most]) for rule in self.rules]
        return self._replace(rules=rules, clashes=self.clashes[:most])


class ActionView(NamedTuple):
    """`full` has terms in full. `effects` are the facts that an operation adds (+) and removes (-)."""

    full: str
    text: str
    cost: int
    place: Place = UNPLACED
    reason: str | None = None
    effects: Sequence[tuple[str, FactView]] = ()


class RepairView(NamedTuple):
    """`number` is its place among the repairs of its conflict, from 1. `actions` may be fewer than `action_total`."""

    number: int
    cost: int
    actions: Sequence[ActionView]
    action_total: int
    added: Sequence[FactView]
    removed: Sequence[FactView]


class Obstacle(NamedTuple):
    """What keeps an action from leading to a repair."""

    action: str
    evidence: Evidence

    @property
    def sentence(self) -> Evidence:
        return self.evidence._replace(claim=f"{self.action} {self.evidence.claim}")


class AskedView(NamedTuple):
    """A value that is asked for. `question` is as the rule has it, and `text` has the violation's values."""

    rule: str
    bindings: Mapping[str, Term]
    question: str
    text: str


class ConflictView(NamedTuple):
    """`kind` is forced, choice, unrepairable or undecided. `chosen` is the number of the repair that the plan takes."""

    id: str
    kind: str
    rules: Sequence[str]
    violations: Sequence[ViolationView]
    clashes: Sequence[ClashView]
    problem_total: int
    repairs: Sequence[RepairView]
    repair_total: int
    chosen: int | None
    cause: str | None
    optimal: bool
    verdict: str | None = None  # why there is no repair to show
    obstacles: Sequence[Obstacle] = ()
    questions: Sequence[AskedView] = ()
    clashes_complete: bool = True

    @property
    def problems(self) -> list[ClashView | ViolationView]:
        return [*self.clashes, *self.violations]


class TableView(NamedTuple):
    """`rows` may be fewer than `total`."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    total: int


class Annotation(NamedTuple):
    """What was said of a fact, and goes when the fact is removed. `terms` are its property and value."""

    fact: FactView
    terms: tuple[Term, Term]
    text: str


class Tally(NamedTuple):
    """The number of conflicts of one kind that begin with one rule."""

    kind: str
    rule: str
    total: int


class PlanView(NamedTuple):
    """`best` is what would be written. `conflicts` may be fewer than `tallies` add up to.

    `ties` counts the choices that were made among equally cheap repairs, `picked` those that the user made, and
    `left` the conflicts that the user left alone. `notes` repeat what the conflicts say of themselves.
    """

    path: str | None
    status: str
    semantics: str
    repair_count: int | None = None
    optimal: bool = False
    best: RepairView = RepairView(1, 0, (), 0, (), ())
    tallies: Sequence[Tally] = ()
    conflicts: Sequence[ConflictView] = ()
    ties: int = 0
    picked: int = 0
    left: int = 0
    followed: int = 0  # conflicts in which a recorded choice decides
    waived: int = 0
    overruled: int | None = None  # trusted facts that are removed, if any data is trusted
    questions: int = 0
    review: ReviewView | None = None
    futile: int = 0  # conflicts with a rule whose own actions cannot mend it
    remaining: Sequence[ViolationView] = ()
    annotations: Sequence[Annotation] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    error: str | None = None
    of_system: bool = False
    relative_iris: RelativeIris = NO_RELATIVE_IRIS

    def total(self, *kinds: str) -> int:
        return sum(tally.total for tally in self.tallies if not kinds or tally.kind in kinds)
