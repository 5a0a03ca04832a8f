"""Rewrites XML Schema's regular expressions in the part of the syntax that both reasoners read alike.

To HermiT `\\d` is the letter d and `@` is any text; to Pellet `^` and `$` are anchors.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cache
from itertools import groupby

_TOKEN = re.compile(r"\\[pP]\{\w+\}|\\.|-\[|.", re.DOTALL)
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
_SHORTHANDS = {"d": ("Nd",), "w": ("L", "M", "N", "S")}


def portable(pattern: str) -> str | None:
    """None if the pattern subtracts classes, or names Unicode blocks or XML's name characters."""
    result: list[str] = []
    in_class = False
    for token in _TOKEN.findall(pattern):
        if token[0] == "\\" and token[1:2].isalpha() and token[1] not in _CONTROLS:
            if not (members := _members(token[1], token[3:-1])):
                return None
            result.append(members if in_class else f"[{members}]")
        elif token[0] == "\\":
            result.append(_CONTROLS.get(token[1:], token))
        elif token == "-[" and in_class:
            return None
        elif token in '@#&~<>"$' or (token == "^" and not (in_class and result[-1][-1] == "[")):
            result.append("\\" + token)
        else:
            result.append("[^\n\r]" if token == "." and not in_class else token)
            in_class = token != "]" and (in_class or token[-1] == "[")
    return "".join(result)


@cache
def _members(letter: str, category: str) -> str:
    """What stands between the brackets of the class that an escape names."""
    categories = (category,) if letter in "pP" else _SHORTHANDS.get(letter.lower(), ())
    if letter not in "sS" and not (categories and 0 < len(categories[0]) <= 2):
        return ""

    def belongs(character: str) -> bool:
        named = character in " \t\n\r" if letter in "sS" else unicodedata.category(character).startswith(categories)
        return named == letter.islower()

    blocks = ("\t\n", "\r", map(chr, range(0x20, 0xD800)), map(chr, range(0xF900, 0xFFFE)))
    runs = [list(run) for block in blocks for inside, run in groupby(block, belongs) if inside]
    return "".join(f"{_escaped(run[0])}-{_escaped(run[-1])}" for run in runs)


def _escaped(character: str) -> str:
    return "\\" + character if character.isascii() and not character.isalnum() else character
