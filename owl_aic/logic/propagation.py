"""Spotting formulas that no state satisfies, because what they need true implies what they need false.

The usual one is `p(x, a), p(x, b), not sameAs(a, b)`, where `p(x, b)` follows only from `sameAs(a, b)`. Left in, it
would join every user of `a` into one conflict. The test is quick and looks only a few steps far.
"""

from __future__ import annotations

from owl_aic.logic.formulas import AtLeast, Formula, Negation
from owl_aic.logic.support import Support
from owl_aic.model.facts import Fact

_STEPS = 3


def self_defeating(formula: Formula, support: Support) -> bool:
    if not isinstance(formula, AtLeast) or formula.count < len(formula.parts):
        return False
    false = [part.part for part in formula.parts if isinstance(part, Negation) and isinstance(part.part, tuple)]
    if not false:
        return False
    # What the upper bound needs for an inexact atom is not thereby believed.
    wanted = [part for part in formula.parts if isinstance(part, tuple)]
    true = set(wanted).union(*(_needed(atom, support, _STEPS) for atom in wanted if not support.question(atom)))
    return any(_follows(atom, true, support, _STEPS) for atom in false if not _is_wide(atom, support))


def _is_wide(atom: Fact, support: Support) -> bool:
    question = support.question(atom)
    return bool(question and question.wide)


def _needed(atom: Fact, support: Support, steps: int) -> set[Fact]:
    """The atom, and atoms that every derivation of it uses."""
    common: set[Fact] | None = None
    for derivation in support.derivations(atom) if steps else ():
        used = set().union(*(_needed(part, support, steps - 1) for part in derivation.uncertain))
        common = used if common is None else common & used
        if not common:
            break
    return {atom, *(common or ())}


def _follows(atom: Fact, true: set[Fact], support: Support, steps: int) -> bool:
    if atom in true:
        return True
    for sure, uncertain, _, _ in support.derivations(atom) if steps else ():
        if sure and (_follows(uncertain[0], true, support, steps - 1) if len(uncertain) == 1 else true >= {*uncertain}):
            return True
    return False
