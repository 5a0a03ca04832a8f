"""What it costs at least to turn a count around.

That k of n facts cannot be removed by k - 1 actions is the pigeonhole principle, which clause learning takes
exponential time to prove. Here it is a sum.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from owl_aic.logic.formulas import holds
from owl_aic.model.results import Action
from owl_aic.search.encoding import Encoding
from owl_aic.search.splitting import Part


class Quota(NamedTuple):
    """The literal holds in the input. A set of actions that makes it false weighs at least as much as `actions`."""

    literal: int
    actions: list[Action]


def quotas(part: Part, encoding: Encoding) -> Iterator[Quota]:
    """No two rest on one action, so they add up."""
    true = part.circuit.evaluate(part.initially)
    used: set[int] = set()
    for head, count in encoding.counts.items():
        reached = holds(count, true)
        agreeing = [each for each in count.parts if holds(each, true) == reached]
        needed = len(agreeing) - (count.count - 1 if reached else len(count.parts) - count.count)
        cheapest = []
        for each in agreeing:
            behind = encoding.actions_behind([encoding.encode(each)])
            if not used.isdisjoint(behind):
                needed -= 1  # an action that is counted already may turn this one too
            elif behind:
                used |= behind
                cheapest.append(min(behind))
        if needed > 0:
            yield Quota(head if reached else -head, [encoding.actions[n - 1] for n in sorted(cheapest)[:needed]])
