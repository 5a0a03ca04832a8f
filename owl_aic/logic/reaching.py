"""Reachability in a directed graph."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeVar

_Node = TypeVar("_Node")


def reached(starts: Iterable[_Node], edges: Mapping[_Node, set[_Node]]) -> set[_Node]:
    seen = set(starts)
    stack = list(seen)
    while stack:
        new = edges.get(stack.pop(), set()) - seen
        seen |= new
        stack += new
    return seen
