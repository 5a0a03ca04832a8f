"""A conflict, as a caller gets it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from owl_aic.api.findings import Clash, Text, Violation, clash_of
from owl_aic.api.repairs import Repair
from owl_aic.presenting.plan_views import conflict_view
from owl_aic.presenting.selection import kind_of
from owl_aic.presenting.viewing import BRIEF, PLAIN, Viewer
from owl_aic.reports import json_format, plan_text, tables, text
from owl_aic.reports.formats import Rendering
from owl_aic.reports.views import ConflictView, Detail
from owl_aic.reports.wording import counted
from owl_aic.search import conflicts

if TYPE_CHECKING:
    from pandas import DataFrame

    from owl_aic.api.pictures import Picture


class Conflict:
    """Violations and clashes that are independent of the rest, and their repairs.

    Example:
        >>> plan = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic")
        >>> [(len(conflict.repairs), conflict.forced) for conflict in plan.conflicts]
        [(2, False), (1, True)]
    """

    def __init__(self, viewer: Viewer, conflict: conflicts.Conflict, others: Sequence[conflicts.Conflict] = ()) -> None:
        self._viewer, self._conflict, self._all = viewer, conflict, others

    @property
    def id(self) -> str:
        """A short name that is the same in every run, as long as the same things are violated."""
        return self._conflict.id

    @property
    def complete(self) -> bool:
        """Whether `repairs` has them all."""
        return self._conflict.complete

    @property
    def clashes_complete(self) -> bool:
        """Whether `clashes` has all that its facts are in. If not, `repairs` has just the best."""
        return self._conflict.clashes_complete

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
        """The input's violations that belong to it."""
        return [Violation(self._viewer, violation) for violation in self._conflict.violations]

    @cached_property
    def clashes(self) -> list[Clash]:
        """The input's clashes that belong to it."""
        return [clash_of(self._viewer, clash) for clash in self._conflict.clashes]

    @cached_property
    def repairs(self) -> list[Repair]:
        """Its repairs, best first. Each leaves the other conflicts alone."""
        others = [conflict for conflict in self._all if conflict is not self._conflict]
        return [Repair(self._viewer, [repair], others) for repair in self._conflict.repairs]

    def explain(self) -> str:
        """Say what is behind the violations, what called for each action, and what blocks a conflict with no repair.

        Returns:
            The conflict as text.

        Example:
            >>> plan = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic")
            >>> "asserted: :livesWith(:kit, :ann)" in plan.conflicts[0].explain()
            True
        """
        return Text(self.render(explain=True).removesuffix("\n"))

    def render(self, *, explain: bool = False, everything: bool = False, colour: bool = False) -> str:
        """Write the conflict as it stands in the text of a plan.

        Args:
            explain: Add the facts and axioms behind each violation and clash.
            everything: List all of its violations and repairs, and not just a few.
            colour: Use a terminal's colours.

        Returns:
            The text.

        Example:
            >>> plan = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic")
            >>> print(plan.conflicts[1].render())
            conflict ...
              only_pets: :rex lives with :bob, but is not known to be a pet
              => add :Pet(:rex)
            <BLANKLINE>
        """
        view = self._view(Rendering("text", explain, everything).detail)
        return text.written(plan_text.conflict_lines(view, everything), colour) + "\n"

    def draw(self, number: int = 1) -> Picture:
        """Draw the facts involved, with those marked that a repair removes and adds.

        Args:
            number: The repair, counting from 1.

        Returns:
            A picture, which a notebook displays.

        Raises:
            InputError: There is no such repair.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").conflicts[0].draw(2)
            <Picture of conflict ...>
        """
        from owl_aic.api.pictures import Picture
        from owl_aic.presenting.drawing import conflict_svg

        return Picture(f"conflict {self.id}", conflict_svg(self._viewer, self._conflict, number))

    def to_dict(self) -> dict[str, Any]:
        """Give the conflict as plain values.

        Returns:
            One entry of `conflicts` in the JSON format.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").conflicts[0].to_dict()["complete"]
            True
        """
        return json_format.conflict_dict(self._view(PLAIN))

    def to_frame(self) -> DataFrame:
        """Give the conflict as a table. It needs pandas.

        Returns:
            A row for each repair.

        Example:
            >>> len(owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").conflicts[0].to_frame())
            2
        """
        return tables.conflict_frame(self._view(PLAIN))

    def _view(self, detail: Detail) -> ConflictView:
        chosen = 1 if self._conflict.repairs else None
        return self._viewer.show(lambda: conflict_view(self._viewer, self._conflict, chosen, detail), detail)

    def __str__(self) -> str:
        return text.written(plan_text.conflict_lines(self._view(BRIEF)))

    def __repr__(self) -> str:
        found = self._conflict
        numbers = {"clash": len(found.clashes), "violation": len(found.violations)}
        faults = [counted(number, noun) for noun, number in numbers.items() if number]
        return f"<Conflict {self.id}: {', '.join([*faults, counted(len(found.repairs), 'repair')])}>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        return html.fragment("conflict", self._view(BRIEF))
