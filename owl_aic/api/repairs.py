"""Repairs and conflicts, as a caller gets them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from owl_aic.api.findings import Clash, Text, Violation, as_nodes
from owl_aic.api.options import PathLike
from owl_aic.api.presenting.plan_views import conflict_view, kind_of, repair_view
from owl_aic.api.presenting.viewing import BRIEF, EXPLAINED, PLAIN, Viewer
from owl_aic.api.writing import patches, saving
from owl_aic.model import results
from owl_aic.model.facts import Change
from owl_aic.reports import json_format, plan_text, tables, text
from owl_aic.reports.views import ON_A_PAGE, ConflictView, Detail, RepairView
from owl_aic.search import conflicts

if TYPE_CHECKING:
    from pandas import DataFrame
    from rdflib.term import Node


class Repair:
    """A set of actions, and the facts that they add and remove in all."""

    def __init__(
        self, viewer: Viewer, parts: Sequence[results.Repair], unmended: Sequence[conflicts.Conflict] = ()
    ) -> None:
        self._viewer, self._job, self._parts, self._unmended = viewer, viewer.job, parts, unmended

    @cached_property
    def _change(self) -> Change:
        return Change.union(part.change for part in self._parts)

    @property
    def actions(self) -> list[str]:
        return [action.full for action in self._view(PLAIN).actions]

    @property
    def cost(self) -> int:
        return sum(part.cost for part in self._parts)

    @property
    def added(self) -> frozenset[tuple[Node, ...]]:
        return frozenset(as_nodes(self._job.terms(fact)) for fact in self._change.add)

    @property
    def removed(self) -> frozenset[tuple[Node, ...]]:
        return frozenset(as_nodes(self._job.terms(fact)) for fact in self._change.remove)

    def save(self, path: PathLike, *, to: str | None = None, merge: bool = False, verify: bool = False) -> list[str]:
        """Write the repaired ontology, changing only the text that must change. Returns notices about the writing.

        `to` converts to another syntax. `merge` rewrites names that the repair makes the same into one.
        `verify` has a fresh reasoner check the whole result first.
        """
        patches.check_target(path, [other.path for other in self._job.source.others])
        return saving.save(self._job, self._change, self._unmended, path, to=to, merge=merge, verify=verify)

    def apply(self) -> None:
        """Make the change in the rdflib graph or owlready2 ontology that was repaired."""
        saving.apply(self._job, self._change)

    def to_dict(self) -> dict[str, Any]:
        return json_format.repair_dict(self._view(PLAIN))

    def to_frame(self) -> DataFrame:
        """A row for each fact that is added or removed. It needs pandas."""
        return tables.repair_frame(self._view(PLAIN))

    def _view(self, detail: Detail) -> RepairView:
        return self._viewer.show(lambda: repair_view(self._viewer, self._parts, detail), detail)

    def __str__(self) -> str:
        return text.written(plan_text.action_lines(self._view(Detail(lines=True)), everything=True)) or "no change"

    def __repr__(self) -> str:
        return f"<Repair of cost {self.cost}: adds {len(self._change.add)}, removes {len(self._change.remove)}>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        return html.fragment("repair", self._view(Detail(ON_A_PAGE, lines=True)))


class Conflict:
    """Violations and clashes that are independent of the rest, and their repairs, best first."""

    def __init__(self, viewer: Viewer, conflict: conflicts.Conflict, others: Sequence[conflicts.Conflict] = ()) -> None:
        self._viewer, self._job, self._conflict, self._all = viewer, viewer.job, conflict, others

    @property
    def id(self) -> str:
        """The same in every run, as long as the same things are violated."""
        return self._conflict.id

    @property
    def complete(self) -> bool:
        """Whether `repairs` has them all."""
        return self._conflict.complete

    @property
    def cause(self) -> str | None:
        """The limit that kept `repairs` from being complete."""
        return self._conflict.cause

    @property
    def forced(self) -> bool:
        """Whether it has exactly one repair."""
        return kind_of(self._conflict) == "forced"

    @cached_property
    def violations(self) -> list[Violation]:
        return [Violation(self._viewer, violation) for violation in self._conflict.violations]

    @cached_property
    def clashes(self) -> list[Clash]:
        return [Clash.of(self._viewer, clash) for clash in self._conflict.clashes]

    @cached_property
    def repairs(self) -> list[Repair]:
        others = [conflict for conflict in self._all if conflict is not self._conflict]
        return [Repair(self._viewer, [repair], others) for repair in self._conflict.repairs]

    def explain(self) -> str:
        """What is behind the violations, what called for each action, and what blocks a conflict with no repair."""
        return Text(text.written(plan_text.conflict_lines(self._view(EXPLAINED))))

    def draw(self, number: int = 1) -> object:
        """A picture of the facts involved, with those marked that a repair (numbered from 1) removes and adds."""
        from owl_aic.api.pictures import draw_conflict

        return draw_conflict(self, number)

    def to_dict(self) -> dict[str, Any]:
        return json_format.conflict_dict(self._view(PLAIN))

    def to_frame(self) -> DataFrame:
        """A row for each repair. It needs pandas."""
        return tables.conflict_frame(self._view(PLAIN))

    def _view(self, detail: Detail) -> ConflictView:
        chosen = 1 if self._conflict.repairs else None
        return self._viewer.show(lambda: conflict_view(self._viewer, self._conflict, chosen, detail), detail)

    def __str__(self) -> str:
        return text.written(plan_text.conflict_lines(self._view(BRIEF)))

    def __repr__(self) -> str:
        found = self._conflict
        return f"<Conflict {self.id}: {len(found.violations)} violations, {len(found.repairs)} repairs>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        return html.fragment("conflict", self._view(BRIEF))
