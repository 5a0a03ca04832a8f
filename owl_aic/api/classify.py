"""Saying which kinds of repair a given set of actions is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Unpack

from owl_aic.api.repairs import Repair, parts_of
from owl_aic.language import Rules, parse_rules, resolve
from owl_aic.loading.job import Job
from owl_aic.loading.ontology import options_for
from owl_aic.loading.options import CheckOptions
from owl_aic.loading.rule_files import RuleSource
from owl_aic.model.errors import InputError, RuleError
from owl_aic.model.facts import Change
from owl_aic.model.limits import time_limit
from owl_aic.model.rules import Step
from owl_aic.presenting.viewing import Viewer
from owl_aic.search import classification


@dataclass(frozen=True)
class Classification:
    """What `classify` found a set of actions to be.

    Attributes:
        weak_repair: The result is consistent and has no violation.
        minimal: It is a weak repair, and no proper subset is one.
        founded: It is a weak repair, and each action is called for when all the others have been taken.
        well_founded: It can be built one suggested action at a time, and contains no other such repair.
        grounded: It is a weak repair, and each consistent proper subset calls for one of the other actions.
        witness: If it is not grounded, the subset of the actions that shows it.
        reason: If it is not grounded, how that subset shows it.

    Example:
        >>> owl_aic.classify("ontologies/pets.ttl", "ontologies/pets.aic", "add Pet(rex)").reason
        'the result violates one_home: :kit has another home besides :ann'
    """

    weak_repair: bool
    minimal: bool
    founded: bool
    well_founded: bool
    grounded: bool
    witness: tuple[str, ...] | None
    reason: str | None


def classify(
    source: object, rules: RuleSource, actions: Repair | str | Iterable[str], **options: Unpack[CheckOptions]
) -> Classification:
    """Say which kinds of repair a set of actions is.

    Args:
        source: As in `repair`.
        rules: As in `repair`.
        actions: A `Repair`, or texts as in a rule's head, such as "del db:p(a)".
        **options: See `Options`.

    Returns:
        The kinds, and the reason if it is not grounded.

    Raises:
        InputError: A file, a rule or an action cannot be used.
        UndecidedError: A limit was reached.

    Example:
        >>> actions = ["add Pet(rex)", "del livesWith(kit, bob)"]
        >>> owl_aic.classify("ontologies/pets.ttl", "ontologies/pets.aic", actions).grounded
        True
    """
    settings = options_for(source, options, "classify")
    with time_limit(settings.timeout):
        job = Job(source, rules, settings)
        texts = {_effect(job, text, steps): text for text, steps in _read(job, actions)}
        kinds = classification.classify(job.problem, frozenset(texts))
        verdicts = kinds.weak, kinds.minimal, kinds.founded, kinds.well_founded, kinds.grounded
        if kinds.witness is None:
            return Classification(*verdicts, witness=None, reason=None)
        witness = tuple(text for change, text in texts.items() if change in kinds.witness)
        rest = [text for text in texts.values() if text not in witness]
        return Classification(*verdicts, witness, _reason(job, kinds, witness, rest))


def _read(job: Job, actions: Repair | str | Iterable[str]) -> Iterator[tuple[str, tuple[Step, ...]]]:
    if isinstance(actions, Repair):
        steps = [action.steps for part in parts_of(actions) for action in part.actions]
        yield from zip(actions.actions, steps, strict=True)
        return
    prefixes = {name: space for rule in job.rules for name, space in rule.prefixes.items()}
    for text in [actions] if isinstance(actions, str) else actions:
        if not isinstance(text, str):
            raise InputError(f'an action is a text such as "del db:p(a)", not {text!r}')
        try:
            parsed = parse_rules(f"rule action filter(true) => {text}\n.")
            if len(parsed) > 1 or parsed.bridges or len(parsed[0].head) > 1 or parsed[0].head[0].guard:
                raise RuleError("it must be steps joined by `&`, with no `|` and no guard")
            rules = Rules([replace(parsed[0], prefixes=prefixes)])
            yield text, resolve(rules, job.vocabulary, allow_unknown=job.options.allow_unknown).rules[0].head[0].steps
        except RuleError as error:
            raise RuleError(f"in the action `{text}`: {error.message}") from None


def _effect(job: Job, text: str, steps: tuple[Step, ...]) -> Change:
    system = job.problem.system
    effects = [system.effect(step) for step in steps]
    change = Change.union(effect for effect in effects if effect is not None)
    if None in effects:
        raise InputError(f"the action `{text}` would add something that its context cannot hold")
    if not all(map(system.removable, filter(system.holds, change.remove))):
        raise InputError(f"the action `{text}` would remove a fact that is read-only")
    return change


def _reason(job: Job, kinds: classification.Kinds, witness: Iterable[str], rest: Iterable[str]) -> str:
    if kinds.state is None:
        return "the actions both add and remove a fact"
    if kinds.weak:
        taken = f"after {' and '.join(witness)}" if witness else "in the input"
        inconsistent = "" if kinds.state.consistent else ", which is inconsistent"
        return f"{taken}{inconsistent}, nothing calls for {' or '.join(rest)}"
    if not kinds.state.consistent:
        return "the result is inconsistent"
    violation = min(kinds.state.violations, key=lambda violation: violation.key)
    return f"the result violates {Viewer(job).problem_text(violation)}"
