"""Stand-ins, in the upper bound, for individuals and values that must exist but have no name.

Each named individual has its own, so that what is said of one never leaks to another. `{n|a` is exactly the one
successor that existential n gives a. `~n|a` is *collapsed*: it stands for any number of those further down.
Both sort after every term.
"""

from __future__ import annotations

from collections.abc import Callable

from owl_aic.logic.conditions import Initial

SOMETHING = "{|"
"""The domain is never empty, even where no individual is named."""

is_named = Initial(lambda initial: initial < "{")
is_stand_in = Initial(lambda initial: initial >= "{")
is_collapsed = Initial(lambda initial: initial == "~")
is_single = Initial(lambda initial: initial != "~")


def successor(existential: int, several: bool) -> Callable[[str], str]:
    exact, collapsed = f"{{{existential}|", f"~{existential}|"

    def of(parent: str) -> str:
        if parent < "{":
            return (collapsed if several else exact) + parent
        return collapsed + parent.partition("|")[2]

    return of


def may_differ(one: str, other: str) -> bool:
    return one != other or one >= "~"


def passes_to(source: str, target: str) -> bool:
    """Whether an equality hands the source's facts to the target.

    Names share theirs, but a stand-in only gives to what sorts before it. So a thousand stand-ins that all equal
    one name cost a thousand equalities, not a million.
    """
    return may_differ(source, target) and (source >= target or target < "{")
