"""Pictures of conflicts and of repair trees."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Unpack

from owl_aic import documents
from owl_aic.api.inputs.ontology import options_for
from owl_aic.api.inputs.opening import job_for
from owl_aic.api.inputs.rule_files import RuleSource
from owl_aic.api.options import CheckOptions, PathLike
from owl_aic.api.presenting.tracing import ground
from owl_aic.api.presenting.viewing import Viewer
from owl_aic.model.errors import InputError
from owl_aic.model.facts import NO_CHANGE, Change, Fact
from owl_aic.model.limits import time_limit
from owl_aic.model.results import Action
from owl_aic.model.rules import UNBOUND, Atom
from owl_aic.model.terms import is_variable
from owl_aic.reports.pictures.graph import MOST_FACTS, Mark, graph_svg
from owl_aic.reports.pictures.tree import tree_svg
from owl_aic.search import conflicts
from owl_aic.search.tree import grow

if TYPE_CHECKING:
    from owl_aic.api.repairs import Conflict


class Picture:
    """A drawing that a notebook displays. `svg` is its text."""

    def __init__(self, subject: str, svg: str) -> None:
        self._subject, self.svg = subject, svg

    def save(self, path: PathLike) -> None:
        if not os.fspath(path).lower().endswith(".svg"):
            raise InputError(f"a picture is SVG, so its file's name must end in .svg, unlike {os.fspath(path)}")
        documents.write_text(self.svg + "\n", path)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Picture of {self._subject}>"


def repair_tree(source: object, rules: RuleSource = None, **options: Unpack[CheckOptions]) -> Picture:
    """Draw every way to repair a small ontology, one action a step. Raises UndecidedError if the tree is too large."""
    settings = options_for(source, options, CheckOptions)
    with time_limit(settings.timeout):
        viewer = Viewer(job_for(source, rules, settings))

        def action_text(action: Action) -> str:
            return " & ".join(map(viewer.names.step, action.steps))

        return Picture("a repair tree", tree_svg(grow(viewer.job.problem), action_text, viewer.problem_text))


def draw_conflict(conflict: Conflict, number: int = 1) -> Picture:
    """The facts behind a conflict, with those marked that the repair of this number removes and adds."""
    viewer, found = conflict._viewer, conflict._conflict
    subject, count = f"conflict {found.id}", len(found.repairs)
    if not 1 <= number <= max(count, 1):
        raise InputError(f"{subject} has no repair {number}: it lists {count:,}, numbered from 1")
    if found.repairs:
        repair = found.repairs[number - 1]
        change, outcome = repair.change, f"repair {number} of {count:,}, at cost {repair.cost:,}"
    else:
        change, outcome = NO_CHANGE, "undecided" if found.undecided else "no repair"
    reasons = dict.fromkeys([*(each.rule.name for each in found.violations), *("clash" for _ in found.clashes)])
    facts: dict[Fact, Mark] = {}
    for fact, mark in viewer.show(lambda: list(_marked(viewer, found, change))):
        facts.setdefault(fact, mark)
    captions = [f"{subject}: {', '.join(reasons)}", outcome]
    return Picture(subject, graph_svg(facts, viewer.names.predicate, viewer.names.labelled, captions))


def _marked(viewer: Viewer, conflict: conflicts.Conflict, change: Change) -> Iterator[tuple[Fact, Mark]]:
    """The most telling first."""
    for fact in sorted(change.add | change.remove, key=lambda fact: fact[::-1]):
        yield fact, Mark.ADDED if fact in change.add else Mark.REMOVED
    for clash in conflict.clashes:
        yield from ((fact, Mark.KEPT) for fact in sorted(clash))
    tracer = viewer.tracer
    for violation in conflict.violations[:MOST_FACTS]:
        yield from ((fact, Mark.KEPT) for fact in tracer.involved(violation, MOST_FACTS))
        values = tracer.values(violation)
        for atom in (ground(literal, values) for literal in violation.rule.body if isinstance(literal, Atom)):
            if not tracer.stated(atom) and not any(is_variable(term) or term == UNBOUND for term in atom[1]):
                yield atom, Mark.ENTAILED
    # An action that only another one calls for is about individuals that no violation of the input names.
    named = {term for violation in conflict.violations for term in violation.values}
    drawn = named | {term for _, row in change.add | change.remove for term in row}
    for term in sorted(drawn - named)[:MOST_FACTS]:
        links = (fact for fact in tracer.about(term) if len(fact[1]) > 1 and drawn.issuperset(fact[1]))
        yield from ((fact, Mark.KEPT) for fact in sorted(links))
