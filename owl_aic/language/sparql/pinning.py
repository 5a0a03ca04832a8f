"""Finds the triple patterns that a variable *pins*.

The solutions in which the variable has some value, or none, depend only on those matches of a pinned pattern that
give it that value. Joins, unions and grouping by the variable keep that so. OPTIONAL, MINUS and EXISTS keep it where
the variable already has a value; elsewhere a match with any value can take a solution away.
"""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.language.sparql.syntax import (
    Element,
    FilterClause,
    Graph,
    GroupPattern,
    Minus,
    Other,
    Projection,
    Triple,
    groups_in,
    variables_in,
    variables_of,
)


def pinned(group: GroupPattern, variable: str) -> Iterator[Triple]:
    bound = False
    for element in group.elements:
        match element:
            case Triple() if variable in variables_in((element.subject, element.object)):
                yield element
            case FilterClause(expression) if _binds(group, variable):
                parts = groups_in(expression)
                yield from (triple for part in parts for triple in pinned(part, variable))
            case Minus(part) | Other(groups=(part,), optional=True) if bound:
                yield from pinned(part, variable)
            case _:
                yield from (triple for part in _sources(element, variable) for triple in pinned(part, variable))
        bound = bound or _binds(element, variable)


def _binds(element: Element, variable: str) -> bool:
    """Whether every solution has a value for the variable."""
    if isinstance(element, Triple):
        return variable in variables_of(element)
    if isinstance(element, GroupPattern):
        return any(_binds(part, variable) for part in element.elements)
    parts = _sources(element, variable)
    return bool(parts) and all(_binds(part, variable) for part in parts)


def _sources(element: Element, variable: str) -> tuple[GroupPattern, ...]:
    """The groups from whose solutions the element's are made, one value of the variable at a time."""
    match element:
        case GroupPattern():
            return (element,)
        case Graph(group=group):
            return (group,)
        case Projection(variables, group) if variable in variables:
            return (group,)
        case Other(groups=groups, passes=passes) if variable in passes:
            return groups
    return ()
