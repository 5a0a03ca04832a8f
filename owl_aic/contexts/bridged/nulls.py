"""`aic:null` in a body. Each NULL is a value of its own, so the name stands for a variable that must be one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from owl_aic.contexts.values import NULL, is_null
from owl_aic.model.rules import Atom, Body, Count, Filter, Literal, Not, Rule


def rule_matching_nulls(rule: Rule) -> Rule:
    numbers = count(1)
    head = tuple(replace(option, guard=matching_nulls(option.guard, numbers)) for option in rule.head)
    return replace(rule, body=matching_nulls(rule.body, numbers), head=head)


def matching_nulls(body: Body, numbers: Iterator[int]) -> Body:
    result: list[Literal] = []
    for literal in body:
        if isinstance(literal, Not | Count):
            result.append(replace(literal, body=matching_nulls(literal.body, numbers)))
        elif isinstance(literal, Atom):
            args = tuple(f"?null·{next(numbers)}" if arg == NULL else arg for arg in literal.args)
            result.append(Atom(literal.relation, args))
            result += [Filter(f"isBlank({arg})", (arg,), is_null) for arg in args if arg not in literal.args]
        else:
            result.append(literal)
    return tuple(result)
