"""What goes into the pictures of conflicts and of repair trees."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.model.errors import InputError
from owl_aic.model.facts import NO_CHANGE, Change, Fact
from owl_aic.model.rules import UNBOUND, Atom
from owl_aic.model.terms import is_variable
from owl_aic.presenting.tracing import ground
from owl_aic.presenting.viewing import Viewer
from owl_aic.reports.pictures.graph import MOST_FACTS, Mark, graph_svg
from owl_aic.reports.pictures.tree import tree_svg
from owl_aic.search import conflicts
from owl_aic.search.tree import grow


def repair_tree_svg(viewer: Viewer) -> str:
    return tree_svg(grow(viewer.job.problem), lambda action: viewer.names.action(action.steps), viewer.problem_text)


def conflict_svg(viewer: Viewer, found: conflicts.Conflict, number: int) -> str:
    """The facts behind a conflict, with those marked that the repair of this number removes and adds."""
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
    return graph_svg(facts, viewer.names.predicate, viewer.names.labelled, captions)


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
