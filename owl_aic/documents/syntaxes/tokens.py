"""The tokens that functional syntax and Manchester syntax share: IRIs, prefixed names and literals."""

from __future__ import annotations

import re
from typing import NamedTuple

from owl_aic.documents import bounds
from owl_aic.documents.iris import resolve
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.names import Names
from owl_aic.documents.syntaxes.parsed import Blanks, checked_iri, checked_language
from owl_aic.model.errors import InputError
from owl_aic.model.terms import PREFIXES, RDF, XSD, Term, is_literal, literal, literal_parts

GAP = r"(?:\s++|#[^\r\n]*+)*+"
STRING = r'"(?:[^"\\]++|\\.)*+"'


class Token(NamedTuple):
    """`kind` is the name of the pattern's group that matched, and "end" after the last token."""

    kind: str
    text: str
    start: int
    end: int


class Tokens:
    """A cursor over the tokens of a text. `token` is the next one."""

    def __init__(self, source: Source, pattern: re.Pattern[str]) -> None:
        self.source, self._pattern = source, pattern
        self.blanks = Blanks(source.text)
        self.prefixes: dict[str, str] = {}
        self._terms: dict[str, Term] = {}
        self.position = 0  # the end of the last token taken
        self.token = self.at(0)

    def at(self, position: int) -> Token:
        found = self._pattern.match(self.source.text, position)
        assert found and found.lastgroup  # the pattern has a group for any character, and one for the end
        kind = found.lastgroup
        return Token(kind, found[kind], found.start(kind), found.end())

    def take(self) -> Token:
        token = self.token
        self.position, self.token = token.end, self.at(token.end)
        return token

    def accept(self, *texts: str) -> str | None:
        return self.take().text if self.token.text in texts else None

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.unexpected(repr(text))

    def unexpected(self, wanted: str) -> InputError:
        found = {"": "the end of the file", '"': "a string that is never closed"}.get(self.token.text)
        return self.source.error(
            f"expected {wanted}, but found {found or repr(self.token.text[:60])}", self.token.start
        )

    def check_depth(self, depth: int) -> None:
        if depth > bounds.MAX_EXPRESSION_DEPTH:
            message = f"expressions nest deeper than the limit of {bounds.MAX_EXPRESSION_DEPTH}"
            raise self.source.error(message, self.token.start)

    def declare_prefix(self, name: Token) -> None:
        """Take the namespace of a prefix whose name has been taken."""
        if not name.text.endswith(":") or self.token.kind != "iri":
            raise self.source.error("a prefix is declared with a name that ends in ':', and then an <IRI>", name.start)
        self.prefixes[name.text[:-1]] = self.name()[1:-1]
        self._terms.clear()

    def name(self) -> Term:
        """Take an IRI, a prefixed name or a blank node."""
        if self.token.kind not in ("iri", "word"):
            raise self.unexpected("a name")
        return self.resolve(self.take())

    def resolve(self, token: Token) -> Term:
        if token.text not in self._terms:
            self._terms[token.text] = self._resolved(token)
        return self._terms[token.text]

    def _resolved(self, token: Token) -> Term:
        if token.kind == "iri":
            return checked_iri(resolve(token.text[1:-1], self.source.base), self.source, token.start)
        if token.text.startswith("_:"):
            return self.blanks.labelled(token.text[2:])
        prefix, local = token.text.split(":", 1) if ":" in token.text else ("", token.text)
        if (namespace := self.prefixes.get(prefix, PREFIXES.get(prefix))) is None:
            raise self.source.error(f"the prefix '{prefix}:' of {token.text[:60]} is not declared", token.start)
        return checked_iri(namespace + re.sub(r"\\(.)", r"\1", local), self.source, token.start)

    def literal(self) -> Term:
        """Take a quoted string, with its language or its datatype."""
        text = re.sub(r'\\(["\\])', r"\1", self.take().text[1:-1])
        if self.token.kind == "language":
            tag = self.take()
            return literal(text, language=checked_language(tag.text[1:], self.source, tag.start))
        if not self.accept("^^"):
            return literal(text)
        start, datatype = self.token.start, self.name()
        if datatype[0] != "<":
            raise self.source.error("a datatype is an IRI", start)
        return typed_literal(text, datatype[1:-1], self.source, start)


def typed_literal(text: str, datatype: str, source: Source, offset: int) -> Term:
    """In OWL's syntaxes, an rdf:PlainLiteral is another spelling of a string with or without a language."""
    if datatype == RDF + "PlainLiteral" and "@" in text:
        text, _, language = text.rpartition("@")
        return literal(text, language=checked_language(language, source, offset))
    return literal(text, datatype)


def spelled(term: Term, names: Names) -> str:
    """A term in either syntax. Their strings have only two escapes."""
    if not is_literal(term):
        return names(term)
    text, datatype, language = literal_parts(term)
    suffix = f"@{language}" if language else "" if datatype == XSD + "string" else "^^" + names(f"<{datatype}>")
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"' + suffix
