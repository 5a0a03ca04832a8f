"""A database's own constraints, in the terms of the search: unique keys as contradictions, foreign keys as rules."""

from __future__ import annotations

import string
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

from owl_aic.contexts.database.schema import Key, Reference, Values
from owl_aic.contexts.values import NULL, is_null
from owl_aic.logic.conditions import Let, Test
from owl_aic.logic.program import CONTRADICTION, Implication
from owl_aic.model.facts import Fact, Relation, Row
from owl_aic.model.rules import Atom, Filter, Not, Option, Rule, Step, Update
from owl_aic.model.terms import Term

_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)


def key_implications(relation: Relation, key: Key, values_of: Callable[[Fact], Values]) -> Iterator[Implication]:
    """Two rows with one key are a contradiction."""
    arity, name = relation.arity, f"{relation.context}:{relation.name} {key}"
    one, other = _variables("one", arity), _variables("other", arity)
    keyed = Relation("unique key", name, arity + 1)

    def key_of(*row: Term) -> Term:
        values = values_of((relation, row))
        parts = [_collated(values[position], collation) for position, collation in key]
        return repr(row if None in parts else parts)  # a key with a NULL is like no other

    yield Implication(Atom(keyed, ("?key", *one)), (Atom(relation, one), Let("?key", key_of, one)))
    ordered = Test(lambda *both: both[:arity] < both[arity:], one + other)
    both = Atom(keyed, ("?key", *one)), Atom(keyed, ("?key", *other))
    yield Implication(Atom(Relation(CONTRADICTION, name, 1), ("?key",)), (*both, ordered))


def _collated(value: Any, collation: str) -> Any:
    if isinstance(value, str) and collation != "BINARY":
        return value.translate(_LOWER) if collation == "NOCASE" else value.rstrip(" ")
    return int(value) if isinstance(value, float) and value.is_integer() else value


def reference_rules(
    references: Mapping[Relation, Sequence[Reference]],
    rows: Callable[[Relation], Collection[Row]],
    growing: Collection[Relation],
    shrinking: Collection[Relation],
) -> tuple[list[Rule], list[str]]:
    """A rule for each foreign key that a repair could break, and warnings about those that are broken already."""
    relations = {relation.name: relation for relation in references}
    waiting = [(child, reference) for child, found in references.items() for reference in found]
    grows, shrinks = set(growing), set(shrinking)
    rules: list[Rule] = []
    warnings: list[str] = []
    # A rule that cascades changes its own table, which can put further keys at risk.
    while True:
        at_risk = [(child, each) for child, each in waiting if child in grows or relations[each.parent] in shrinks]
        if not at_risk:
            return rules, warnings
        for child, reference in at_risk:
            waiting.remove((child, reference))
            parent = relations[reference.parent]
            keys = {tuple(row[at] for at in reference.parent_columns) for row in rows(parent)}
            acceptable = {None, *keys}  # a key with a NULL refers to nothing, and breaks nothing
            dangling = {row for row in rows(child) if _key(row, reference) not in acceptable}
            if dangling:
                warnings.append(
                    f"{len(dangling):,} of the rows of {child.context}:{child.name} refer to no row of {parent.name}; "
                    "a repair breaks no foreign key, but it takes a rule to mend one"
                )
            rule = _rule(child, parent, reference, dangling, references[child].index(reference))
            rules.append(rule)
            for step in (step for option in rule.head for step in option.steps if isinstance(step, Update)):
                (grows if step.adds else shrinks).add(child)


def _key(row: Row, reference: Reference) -> Row | None:
    key = tuple(row[at] for at in reference.columns)
    return None if any(map(is_null, key)) else key


def _rule(child: Relation, parent: Relation, reference: Reference, dangling: Collection[Row], number: int) -> Rule:
    args = _variables("column", child.arity)
    shared = {target: args[column] for column, target in zip(reference.columns, reference.parent_columns, strict=True)}
    row = Atom(child, args)
    wanted = Atom(parent, tuple(shared.get(at, name) for at, name in enumerate(_variables("parent", parent.arity))))
    applies = Filter("the key is not NULL", args, lambda *row: bool(_key(row, reference)) and row not in dangling)
    nulled = Atom(child, tuple(NULL if at in reference.columns else arg for at, arg in enumerate(args)))
    mends: dict[str, tuple[Step, ...]] = {
        "CASCADE": (Update(False, row),),
        "SET NULL": (Update(False, row), Update(True, nulled)),
    }
    head = (Option(mends[reference.on_delete]),) if reference.on_delete in mends else ()
    name = f"{child.context}:{child.name}.foreign_key{f'_{number + 1}' if number else ''}"
    message = f"a row of {child.name} would refer to no row of {parent.name}"
    return Rule(name, (row, applies, Not((wanted,))), head, args, message=message)


def _variables(stem: str, count: int) -> tuple[str, ...]:
    return tuple(f"?{stem}{number}" for number in range(1, count + 1))
