"""Picking rules by name or by pattern."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase

from owl_aic.language import Rules
from owl_aic.language.vocabulary import suggestion
from owl_aic.loading.options import Options
from owl_aic.model.errors import InputError
from owl_aic.model.spelling import spelled


def selected(rules: Rules, options: Options) -> tuple[Rules, list[str]]:
    """The rules that `select` and `ignore` leave, and warnings.

    A slip in `select` would check nothing and pass, so it is an error. One in `ignore` only checks more.
    """
    if not (options.select or options.ignore):
        return rules, []
    names = [rule.name for rule in rules]
    wanted, misses = _matching(names, options.select, "select")
    if misses:
        raise InputError(misses[0])
    unwanted, misses = _matching(names, options.ignore, "ignore")
    kept = (wanted if options.select else set(names)) - unwanted
    if rules and not kept:
        misses.append(f"{spelled('ignore')} leaves no rule, so only consistency counts")
    return Rules((rule for rule in rules if rule.name in kept), rules.bridges), misses


def _matching(names: Collection[str], given: Iterable[object], option: str) -> tuple[set[str], list[str]]:
    """The names that match, and a message for each pattern that matches none."""
    found: set[str] = set()
    misses = []
    for patterns in given:
        if not isinstance(patterns, str):
            raise InputError(f"{option} takes the names of rules, or patterns, not {patterns!r}")
        for pattern in map(str.strip, patterns.split(",")):
            matches = [name for name in names if fnmatchcase(name, pattern)]
            found.update(matches)
            if not matches:
                misses.append(f"`{pattern}` in {spelled(option)} matches no rule{suggestion(pattern, names)}")
    return found, misses
