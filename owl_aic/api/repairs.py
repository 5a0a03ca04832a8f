"""A repair, as a caller gets it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from owl_aic.api.findings import as_nodes
from owl_aic.documents import syntaxes
from owl_aic.loading.options import PathLike
from owl_aic.model import results
from owl_aic.model.errors import InputError
from owl_aic.model.facts import Change
from owl_aic.model.spelling import spelled
from owl_aic.presenting.plan_views import repair_view
from owl_aic.presenting.viewing import PLAIN, Viewer
from owl_aic.reports import json_format, plan_text, tables, text
from owl_aic.reports.views import ON_A_PAGE, Detail, RepairView
from owl_aic.search import conflicts
from owl_aic.writing import patches, saving, targets, verifying

if TYPE_CHECKING:
    from pandas import DataFrame
    from rdflib.term import Node


@dataclass(frozen=True)
class RepairPatch:
    """A repair for another tool to apply. Printing it gives its text.

    Attributes:
        data: The patch. A diff is in the encoding of the file that it is for, and an update is in UTF-8.
        notices: What else goes with the removed facts, and notices about the writing.

    Example:
        >>> patch = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").best.patch()
        >>> patch.data.startswith(b"diff --git"), patch.notices
        (True, [])
    """

    data: bytes
    notices: list[str]

    def __str__(self) -> str:
        return self.data.decode(errors="replace")


class Repair:
    """A set of actions, and the facts that they add and remove in all. Printing it lists the actions.

    Example:
        >>> best = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").best
        >>> best.cost, len(best.added), len(best.removed)
        (2, 1, 1)
    """

    def __init__(
        self, viewer: Viewer, parts: Sequence[results.Repair], unmended: Sequence[conflicts.Conflict] = ()
    ) -> None:
        self._viewer, self._job, self._parts, self._unmended = viewer, viewer.job, parts, unmended

    @cached_property
    def _change(self) -> Change:
        return Change.union(part.change for part in self._parts)

    @property
    def actions(self) -> list[str]:
        """The actions as a rule's head would write them, with full IRIs."""
        return [action.full for action in self._view(PLAIN).actions]

    @property
    def cost(self) -> int:
        """The sum of the actions' costs."""
        return sum(part.cost for part in self._parts)

    @property
    def added(self) -> frozenset[tuple[Node, ...]]:
        """The facts that the input lacks and the result has, as rdflib triples."""
        return frozenset(as_nodes(self._job.terms(fact)) for fact in self._change.add)

    @property
    def removed(self) -> frozenset[tuple[Node, ...]]:
        """The facts that the input has and the result lacks, as rdflib triples."""
        return frozenset(as_nodes(self._job.terms(fact)) for fact in self._change.remove)

    def save(
        self,
        path: PathLike | None = None,
        *,
        in_place: bool = False,
        to: str | None = None,
        merge: bool = False,
        verify: bool = False,
        dry_run: bool = False,
    ) -> list[str]:
        """Write the repaired ontology, changing only the text that must change.

        Args:
            path: The file to write. It may be the input. An ending such as `.ttl`, if the input has another, converts.
            in_place: In place of a path: replace the input, or all of its files. Of a system, change each context.
            to: Convert to this syntax, such as "turtle".
            merge: Rewrite the names that the repair makes the same into one, and check the result.
            verify: First have a fresh reasoner check the whole result.
            dry_run: Write nothing, and only raise what would keep a file from being written.

        Returns:
            Notices about the writing, such as that comments were lost in converting.

        Raises:
            WriteError: The input has changed since it was read, the file is a read-only one, or the check fails.
            UndecidedError: A limit kept the result from being checked.
            InputError: The arguments do not go together.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").accept().save("fixed.ttl")
            []
            >>> owl_aic.check("fixed.ttl", "ontologies/pets.aic").ok
            True
        """
        job = self._job
        if in_place == (path is not None):
            raise InputError("save takes either a path or in_place=True")
        replaces_files = in_place and saving.has_own_files(job)
        if path is not None or replaces_files:
            self.check_target(path, to=to, inputs=job.read_only_files)
        elif to or merge:
            what = "a system" if job.of_system else "one in memory"
            raise InputError(f"{spelled('to')} and {spelled('merge', True)} are for an ontology file, not for {what}")
        verifying.confirm(job, self._change, self._unmended, merge=merge, direct=verify)
        if replaces_files:
            return saving.replace_files(job, self._change, to=to, merge=merge, dry_run=dry_run)
        if path is None:
            return [] if dry_run else saving.apply(job, self._change)
        return saving.save(job, self._change, path, to=to, merge=merge, dry_run=dry_run)

    @staticmethod
    def check_target(path: PathLike | None, *, to: str | None = None, inputs: Iterable[PathLike] = ()) -> None:
        """Find out whether `save` would refuse a path or a syntax, before a search that may be long.

        Args:
            path: The file to write, or None to ask only about the syntax.
            to: The syntax to convert to.
            inputs: Files that must not be replaced, such as those of the rules.

        Raises:
            WriteError: The path is a folder, a file without write permission, or one of the inputs.
            InputError: There is no such syntax.

        Example:
            >>> owl_aic.Repair.check_target("ontologies")
            Traceback (most recent call last):
            owl_aic.model.errors.WriteError: ontologies: this is a folder; name a file in it
        """
        if to:
            syntaxes.named(to)
        if path is not None:
            targets.check_target(path, inputs)

    def apply(self) -> None:
        """Make the change in the rdflib graph, the owlready2 ontology or the system that was repaired.

        Raises:
            WriteError: It has changed since it was read, or it is an ontology file, which `save` is for.

        Example:
            >>> import rdflib
            >>> graph = rdflib.Graph().parse("ontologies/pets.ttl")
            >>> owl_aic.repair(graph, "ontologies/pets.aic").accept().apply()
            >>> owl_aic.check(graph, "ontologies/pets.aic").ok
            True
        """
        saving.apply(self._job, self._change)

    def verify(self, *, merge: bool = False, direct: bool = True) -> None:
        """Check the whole result from scratch. Nothing is written.

        Args:
            merge: As in `save`.
            direct: Put every question to a fresh reasoner. Without it, the check is as quick as `check`.

        Raises:
            WriteError: The result has a violation or a clash that the plan did not say would remain.
            UndecidedError: A limit kept it from being checked.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").best.verify()
        """
        verifying.confirm(self._job, self._change, self._unmended, merge=merge, direct=direct, always=True)

    def patch(self, format: str = "diff", *, to: str | None = None, merge: bool = False) -> RepairPatch:
        """Give the change for another tool to apply. Nothing is written.

        Args:
            format: "diff" for `git apply`, or "sparql" for an update to a triple store.
            to: As in `save`, for a diff.
            merge: As in `save`.

        Returns:
            The patch.

        Raises:
            InputError: The source is a system, or the format is unknown.
            WriteError: A diff is asked of an ontology that is no file, or merging gives a wrong result.

        Example:
            >>> plan = owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic")
            >>> "INSERT {" in str(plan.best.patch("sparql"))
            True
        """
        data, notices = patches.patch(self._job, self._change, format, to=to, merge=merge)
        verifying.confirm(self._job, self._change, self._unmended, merge=merge, direct=False)
        lost = [f"with {each.fact.text} goes {each.text}" for each in self._viewer.annotations(self._change.remove)]
        return RepairPatch(data, [*lost, *notices])

    def to_dict(self) -> dict[str, Any]:
        """Give the repair as plain values.

        Returns:
            Its `cost`, `actions`, `added` and `removed`, as in the JSON format.

        Example:
            >>> owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").best.to_dict()["cost"]
            2
        """
        return json_format.repair_dict(self._view(PLAIN))

    def to_frame(self) -> DataFrame:
        """Give the repair as a table. It needs pandas.

        Returns:
            A row for each fact that is added or removed.

        Example:
            >>> len(owl_aic.repair("ontologies/pets.ttl", "ontologies/pets.aic").best.to_frame())
            2
        """
        return tables.repair_frame(self._view(PLAIN), self._viewer.names.labelled)

    def _view(self, detail: Detail) -> RepairView:
        return self._viewer.show(lambda: repair_view(self._viewer, self._parts, detail), detail)

    def __str__(self) -> str:
        return text.written(plan_text.action_lines(self._view(Detail(lines=True)), everything=True)) or "no change"

    def __repr__(self) -> str:
        return f"<Repair of cost {self.cost}: adds {len(self._change.add)}, removes {len(self._change.remove)}>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        return html.fragment("repair", self._view(Detail(ON_A_PAGE, lines=True)))


def parts_of(repair: Repair) -> Sequence[results.Repair]:
    """What the search found in each conflict that the repair mends."""
    return repair._parts
