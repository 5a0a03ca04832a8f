"""Finding every clash: each minimal set of the input's facts that is inconsistent."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import product

from owl_aic.logic.circuit import Circuit
from owl_aic.logic.support import Contradiction, Support
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Fact
from owl_aic.model.limits import check_time, progress
from owl_aic.model.results import Clash

_MOST_CANDIDATES = 200_000


def holding(support: Support, contradictions: Sequence[Contradiction]) -> list[Contradiction]:
    """The contradictions that hold when every open fact is present."""
    certain = support.bounds.certain
    sure: list[Contradiction] = []
    doubtful: list[Contradiction] = []
    for each in contradictions:
        (sure if each.exact or any(map(certain.holds, each.atoms)) else doubtful).append(each)
    answers = support.bounds.theory.consistent([c.question.premises | c.question.facts for c in doubtful])
    return sure + [contradiction for contradiction, fine in zip(doubtful, answers, strict=True) if not fine]


def find_clashes(support: Support, found: Sequence[Contradiction]) -> list[Clash]:
    """The clashes behind the contradictions that hold in the input."""
    support = support.clone()
    # A certain atom hides the facts that give it, so open those until no contradiction rests on one.
    while hidden := support.origins(atom for c in found for atom in c.atoms) - support.bounds.open_facts:
        support.open(hidden)
        found = holding(support, support.contradictions())
    clashes: list[Clash] = []
    for done, contradiction in enumerate(found):
        progress("finding clashes", done, len(found))
        circuit = Circuit(support, (), [contradiction])
        clashes += _supports(circuit) if contradiction.exact else minimal_sets(circuit.facts, _contradicts(circuit))
    return _minimal(clashes)


def minimal_sets(facts: Collection[Fact], inconsistent: Callable[[Collection[Fact]], bool]) -> list[Clash]:
    """Every minimal inconsistent subset. Any other property that supersets inherit will do as well."""
    return hitting_tree(facts, inconsistent)[0]


def hitting_tree(
    facts: Collection[Fact], inconsistent: Callable[[Collection[Fact]], bool]
) -> tuple[list[Clash], list[Clash]]:
    """Reiter's search: the minimal inconsistent subsets, and the minimal subsets whose removal mends them all."""
    ordered = sorted(facts)
    clashes: list[Clash] = []
    mended: list[Clash] = []
    queue: deque[Clash] = deque([frozenset()])
    seen = set(queue)
    while queue:
        check_time()
        removed = queue.popleft()
        clash = next((known for known in clashes if known.isdisjoint(removed)), None)
        if clash is None:
            if any(map(removed.issuperset, mended)):
                continue
            rest = [fact for fact in ordered if fact not in removed]
            if not inconsistent(rest):
                mended.append(removed)
                continue
            clash = frozenset(_shrink([], rest, inconsistent, try_without=True))
            clashes.append(clash)
        children = [child for fact in sorted(clash) if (child := removed | {fact}) not in seen]
        seen.update(children)
        queue += children
        if len(seen) > _MOST_CANDIDATES:
            raise _too_many(len(ordered))
    return clashes, mended


def _contradicts(circuit: Circuit) -> Callable[[Collection[Fact]], bool]:
    return lambda facts: circuit.contradictions[0] in circuit.evaluate(facts)


def _shrink(
    kept: list[Fact], candidates: list[Fact], inconsistent: Callable[[list[Fact]], bool], try_without: bool
) -> list[Fact]:
    """Junker's QuickXplain: a minimal part of the candidates that is inconsistent together with `kept`."""
    if try_without and inconsistent(kept):
        return []
    if len(candidates) == 1:
        return candidates
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    of_second = _shrink(kept + first, second, inconsistent, True)
    return _shrink(kept + of_second, first, inconsistent, bool(of_second)) + of_second


def _supports(circuit: Circuit) -> list[Clash]:
    """The minimal sets of facts from which the gates give the contradiction, with no question to ask."""
    sets: dict[Fact, set[Clash]] = defaultdict(set, {fact: {frozenset([fact])} for fact in circuit.facts})
    queue = deque([None, *circuit.facts])
    while queue:
        check_time()
        for head, body, _ in circuit.watchers.get(queue.popleft(), ()):
            before = sets[head]
            combined = set(before)
            for parts in product(*(sets[atom] for atom in body)):
                combined.add(frozenset().union(*parts))
                if len(combined) > _MOST_CANDIDATES:
                    raise _too_many(len(circuit.facts))
            if len(combined) > len(before) and (after := set(_minimal(combined))) != before:
                sets[head] = after
                if head not in queue:
                    queue.append(head)
    return list(sets[circuit.contradictions[0]])


def _minimal(sets: Iterable[Clash]) -> list[Clash]:
    distinct = sorted(set(sets), key=len)
    if not distinct or not distinct[0] or len(distinct[0]) == len(distinct[-1]):
        return distinct[:1] if distinct and not distinct[0] else distinct
    kept: list[Clash] = []
    by_member: dict[Fact, list[Clash]] = defaultdict(list)
    for candidate in distinct:
        if not any(smaller <= candidate for fact in candidate for smaller in by_member[fact]):
            kept.append(candidate)
            by_member[min(candidate, key=lambda fact: len(by_member[fact]))].append(candidate)
    return kept


def _too_many(facts: int) -> UndecidedError:
    return UndecidedError(
        f"listing the clashes among {facts:,} entangled facts reached the limit of {_MOST_CANDIDATES:,} candidate sets"
    )
