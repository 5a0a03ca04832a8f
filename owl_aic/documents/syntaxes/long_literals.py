"""Literals that are too long for pyoxigraph, which takes no token over 16 MB. It is given short stand-ins for them."""

from __future__ import annotations

import json
import os
import re

from owl_aic.documents.source import Source
from owl_aic.model.errors import InputError
from owl_aic.model.terms import Term, literal, unescape

_LONG = 4_000_000  # characters, of up to four bytes each
_JSON_STRING = r'"(?:[^"\\]++|\\.)*+"'
_VALID_ESCAPES = re.compile(
    r"""(?:[^\\]++|\\[btnfr"'\\]|\\u(?![dD][89a-fA-F])[0-9a-fA-F]{4}|\\U00[01][0-9a-fA-F]{5})*+"""
)


class LongLiterals:
    """`text` is the source's, with the stand-ins. `string` is the pattern of a Turtle string, or None for JSON."""

    def __init__(self, source: Source, string: str | None) -> None:
        self._source, self._is_json = source, string is None
        self._key = os.urandom(16).hex()
        self._values: list[str] = []
        tokens = _JSON_STRING if string is None else rf"<[^<>]*+>|#[^\r\n]*+|\\.|{string}"
        self.text = re.sub(tokens, self._shortened, source.text, flags=re.DOTALL)

    def restored(self, term: Term) -> Term:
        if self._key not in term:
            return term
        found = re.match(rf'"{self._key}-([0-9]+)"', term)
        if not found:
            raise self.too_long()
        return literal(self._values[int(found[1])]) + term[found.end() :]

    def too_long(self) -> InputError:
        return self._source.error("a name is longer than the limit of 16 MB, which only a literal may be")

    def _shortened(self, found: re.Match[str]) -> str:
        token = found[0]
        if len(token) < _LONG or token[0] == "<":
            return token
        if token[0] == "#":
            return "#"
        self._values.append(json.loads(token) if self._is_json else self._value(token, found.start()))
        return "\n" * token.count("\n") + f'"{self._key}-{len(self._values) - 1}"'  # later lines keep their numbers

    def _value(self, token: str, offset: int) -> str:
        has_three_quotes = token[:3] in ('"""', "'''")
        body = token[3:-3] if has_three_quotes else token[1:-1]
        if not _VALID_ESCAPES.fullmatch(body) or (not has_three_quotes and ("\n" in body or "\r" in body)):
            raise self._source.error("this long string has a wrong escape, or its closing quote is missing", offset)
        return unescape(body)
