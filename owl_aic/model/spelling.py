"""How a message spells an option.

A message may point to an option, but only the front end knows what its user types: `timeout=` in Python, and a flag on
the command line. So the front end sets the spelling for the call under way, as it sets the time limit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Spelling = Callable[[str, str | bool | None], str]
"""From an option's name and its value, or None for any value, to what the user would type."""

# What is a flag like any other on the command line, but no keyword of `check` or `repair`.
_CALLS = {
    "choose": "choose({id: number})",
    "everything": "render(everything=True)",
    "interactive": "plan.review()",
    "traceback": "check() on this file",
}


def as_keyword(name: str, value: str | bool | None) -> str:
    """The spelling of Python."""
    if name in _CALLS:
        return _CALLS[name]
    if value is None:
        return f"{name}="
    return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=as_keyword)


def spelled(name: str, value: str | bool | None = None) -> str:
    """An option, with a value if one is meant, as the user of the call under way would type it."""
    return _spelling.get()(name, value)


def current_spelling() -> Spelling:
    """For work that goes to another thread or process, which must set it again."""
    return _spelling.get()


@contextmanager
def spelling_with(spelling: Spelling) -> Iterator[None]:
    """Have the enclosed work spell options this way."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)
