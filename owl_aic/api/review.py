"""Going through a plan's conflicts, a group at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar

from owl_aic.api.conflicts import Conflict
from owl_aic.api.repairs import Repair
from owl_aic.decisions.file import DecisionsFile
from owl_aic.decisions.shapes import MOST_REPAIRS, Alike
from owl_aic.loading.options import PathLike
from owl_aic.model.errors import Error, InputError
from owl_aic.model.spelling import spelled
from owl_aic.presenting.answering import Answering
from owl_aic.presenting.questions import question_text
from owl_aic.reports import text
from owl_aic.reports.escaping import printable
from owl_aic.reports.review_text import group_lines
from owl_aic.reports.review_views import Answer, GroupView
from owl_aic.reports.views import ON_A_PAGE, Detail
from owl_aic.reports.wording import counted

_MOST_NAMED = 3


class _Planned(Protocol):
    """What a review needs of `Plan`, which makes reviews."""

    @property
    def best(self) -> Repair: ...

    @property
    def conflicts(self) -> list[Conflict]: ...

    @property
    def stale(self) -> list[str]: ...


_Plan = TypeVar("_Plan", bound=_Planned)


class Review(Generic[_Plan]):
    """The conflicts of a plan in groups of one shape, and your answers so far. `Plan.review` gives it.

    A notebook displays it as a widget, which needs the extra `widget`.

    Example:
        >>> review = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review()
        >>> review.groups[0].choose(2)
        >>> review.plan.ties
        0
    """

    def __init__(self, answering: Answering, replan: Callable[[DecisionsFile, bool], _Plan]) -> None:
        self._answering, self._replan = answering, replan
        self._planned: tuple[DecisionsFile, _Plan] | None = None

    @cached_property
    def groups(self) -> list[Group]:
        """Those with a choice first, and those with a single repair last."""
        return [Group(self._answering, alike) for alike in self._answering.reviewing.groups]

    @property
    def plan(self) -> _Plan:
        """The plan under the answers. After a waiver or a value, it is searched for again."""
        file = self._answering.file
        if self._planned is None or self._planned[0] is not file:
            only_choices = all("repair" in answer for answer in self._answering.answers.values())
            self._planned = file, self._replan(file, not only_choices)
        return self._planned[1]

    @property
    def repair(self) -> Repair:
        """The chosen repair: `plan.best`."""
        return self.plan.best

    def save(self, path: PathLike | None = None) -> None:
        """Write the decisions that the plan was made with, and the answers.

        Args:
            path: The decisions file. The default is the one that `repair` was given.

        Raises:
            WriteError: The file cannot be written, or has decisions that the plan was not made with.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review().save("decisions.toml")
        """
        path = self._answering.file.path if path is None else path
        if path is None:
            raise InputError(f"name a file, as the plan was made without {spelled('decisions')}")
        self._answering.save(path)

    @cached_property
    def widget(self) -> Any:
        """The anywidget that a notebook displays. Answers given there and in Python show in both."""
        from owl_aic.reports.widget import ReviewWidget

        answering = self._answering
        view = answering.reviewing.view(Detail(ON_A_PAGE, lines=True), answering.answers)
        widget = ReviewWidget(view=view, answers=answering.by_id, outcome=self._outcome())

        def show_answers() -> None:
            widget.answers, widget.outcome = answering.by_id, self._outcome()

        def take_answers(change: Mapping[str, Any]) -> None:
            if change["new"] != answering.by_id:
                try:
                    answering.replace(change["new"])
                except Error as refusal:
                    widget.answers, widget.outcome = answering.by_id, f"That answer was not taken: {refusal.message}"

        answering.watchers.append(show_answers)
        widget.observe(take_answers, "answers")
        return widget

    def _outcome(self) -> str:
        try:
            plan = self.plan
        except Error as failure:
            return str(failure)
        sentences = [f"With these answers the repair costs {plan.best.cost:,}."]
        if stuck := sum(not conflict.repairs for conflict in plan.conflicts):
            sentences.append(f"It leaves {counted(stuck, 'conflict')} with no repair.")
        return "\n".join([" ".join(sentences), *map(printable, plan.stale[:_MOST_NAMED])])

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.groups)) or "nothing to review"

    def __repr__(self) -> str:
        answers = counted(len(self._answering.answers), "conflict")
        return f"<Review: {counted(len(self.groups), 'group')}, {answers} answered>"

    def _repr_mimebundle_(self, **keywords: object) -> Any:
        """Where no widget can be shown, as in a saved notebook, the groups are there as text."""
        try:
            data, metadata = self.widget._repr_mimebundle_(**keywords)
        except ImportError:
            return {"text/plain": f"{self}\n\nTo answer here, install owl_aic with the extra `widget`."}
        return {**data, "text/plain": str(self)}, metadata


class Group:
    """Conflicts of one shape, which one answer settles. Printing it gives the question.

    Example:
        >>> print(owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review().groups[1])
        conflict ...
          only_pets: :rex lives with :bob, but is not known to be a pet
          * 1. cost 1: add :Pet(:rex)
    """

    def __init__(self, answering: Answering, alike: Alike) -> None:
        self._answering, self._alike = answering, alike

    @cached_property
    def conflicts(self) -> list[Conflict]:
        """Its members."""
        viewer, others = self._answering.viewer, self._answering.selection.conflicts
        return [Conflict(viewer, conflict, others) for conflict in self._alike.numbers]

    @property
    def questions(self) -> list[str]:
        """The values that its first conflict asks for."""
        answering = self._answering
        return [question_text(answering.viewer, each) for each in answering.reviewing.questions(self._alike.first)]

    @property
    def open(self) -> Group | None:
        """The part of it that is still to be decided, if any is. A conflict with one repair and no question is not."""
        members = [conflict for conflict in self._alike.numbers if self._answering.is_open(conflict)]
        return Group(self._answering, self._alike.part(members)) if members else None

    def split(self) -> list[Group]:
        """Open the group, to answer one by one.

        Returns:
            A group for each conflict. There, repairs have the conflict's own numbers.

        Example:
            >>> len(owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review().groups[0].split())
            1
        """
        return [Group(self._answering, self._alike.part([conflict])) for conflict in self._alike.numbers]

    def choose(self, number: int | None = None) -> None:
        """Take a repair in each conflict.

        Args:
            number: Its number as the group prints it, from 1. Without one, each conflict takes its best.

        Raises:
            InputError: There is no such repair.

        Example:
            >>> review = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review()
            >>> review.groups[0].choose(2)
            >>> review.repair.actions == review.plan.best.actions
            True
        """
        total = len(self._alike.first.repairs)
        wanted = 1 if number is None else number
        if wanted not in range(1, total + 1):
            raise InputError(f"there is no repair {wanted}: the group has {counted(total, 'repair')}")
        numbers = self._alike.numbers
        self._answering.give({each: {"repair": numbers[each][number - 1] if number else 1} for each in numbers})

    def waive(self, reason: str = "") -> None:
        """Declare that the violations of these conflicts are none.

        Args:
            reason: Why, for whoever reads the decisions file.

        Raises:
            InputError: A conflict has a clash, which cannot be waived.

        Example:
            >>> review = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review()
            >>> review.groups[1].waive("a guard dog")
            >>> len(review.plan.conflicts)
            1
        """
        self._answer({"waive": reason})

    def give(self, *values: str) -> None:
        """Supply what each conflict asks for, and take the repair that uses it.

        Args:
            *values: One for each of `questions`, or "" for none. Each is a term as in Turtle, but text needs no
                quotes, and an IRI no brackets.

        Raises:
            InputError: Nothing is asked, or a value is not of the kind that is.

        Example:
            >>> rule = 'rule named Cat(?x), not rdfs:label(?x, ?n) => add rdfs:label(?x, ask "the name of {x}") .'
            >>> review = owl_aic.repair("ontologies/pets.ttl", rule).review()
            >>> review.groups[0].split()[0].give("Tiger")
            >>> print(review.repair)
            add rdfs:label(..., "Tiger")
        """
        self._answer({"values": list(values)})

    def clear(self) -> None:
        """Take back the answers that these conflicts were given in this review.

        Example:
            >>> review = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review()
            >>> review.groups[0].choose(2)
            >>> review.groups[0].clear()
            >>> review
            <Review: 2 groups, 0 conflicts answered>
        """
        self._answer(None)

    def render(self, *, colour: bool = False) -> str:
        """Write the question as the terminal asks it.

        Args:
            colour: Use a terminal's colours.

        Returns:
            What is wrong, a few examples, and the numbered repairs.

        Example:
            >>> review = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").review()
            >>> "add :Pet(:rex)" in review.groups[1].render()
            True
        """
        return text.written(group_lines(self._view), colour)

    @cached_property
    def _view(self) -> GroupView:
        return self._answering.reviewing.group_views([self._alike], Detail(MOST_REPAIRS))[0]

    def _answer(self, answer: Answer | None) -> None:
        self._answering.give(dict.fromkeys(self._alike.numbers, answer))

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"<Group of {counted(len(self._alike.numbers), 'conflict')}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))
