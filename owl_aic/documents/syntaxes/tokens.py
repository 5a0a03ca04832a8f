"""The tokens that functional syntax and Manchester syntax share: IRIs, prefixed names and literals."""

from __future__ import annotations

import re

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.axioms import Mention
from owl_aic.documents.syntaxes.names import Names
from owl_aic.documents.syntaxes.parsed import Blanks, checked_iri, checked_language
from owl_aic.model.errors import InputError
from owl_aic.model.iris import resolve
from owl_aic.model.terms import PREFIXES, RDF, XSD, Term, is_literal, literal, literal_parts
from owl_aic.owl.functional import quoted
from owl_aic.owl.scanner import TextScanner
from owl_aic.owl.tree import MAX_DEPTH

# The commonest spellings, for the patterns that take a whole fact at once. See `TermScanner.plain`.
PLAIN_NAME = r"<[^<>\s]++>|[\w.-]*+:[\w.-]++"
PLAIN_LITERAL = rf'"[^"\\\x00-\x1f\x7f\ufffe\uffff]*+"(?:@[A-Za-z-]++|\^\^(?:{PLAIN_NAME}))?+'

_STRING = re.compile(r'"((?:[^"\\]++|\\.)*+)"', re.DOTALL)
_LANGUAGE = re.compile(r"@([\w-]+)")
_IRI = re.compile(r"<[^<>\r\n]*>")
_PREFIX = re.compile(r"[^\s:=<>()]*:")


class TermScanner(TextScanner):
    """With `recording`, `mentions` has every name that was taken."""

    max_depth = MAX_DEPTH
    name_pattern: re.Pattern[str]

    def __init__(self, source: Source, *, recording: bool = False) -> None:
        super().__init__(source.text)
        self.source, self.recording = source, recording
        self.blanks = Blanks(source.text)
        self.prefixes: dict[str, str] = {}
        self.mentions: list[Mention] = []
        self._terms: dict[str, Term] = {}

    def error_at(self, start: int, end: int, message: str) -> InputError:
        return self.source.error(message, start)

    def declare_prefix(self, separator: str = "") -> None:
        name = self.take(_PREFIX)
        found = self.take(_IRI) if name and self.accept(separator) is not None else None
        if not name or not found:
            raise self.error("a prefix is declared with a name that ends in ':', and then an <IRI>")
        self.prefixes[name[0][:-1]] = self.resolve(found[0], found.start())[1:-1]
        self._terms.clear()

    def name(self, wanted: str = "a name") -> Term:
        """Take an IRI, a prefixed name or a blank node."""
        found = self.take(self.name_pattern)
        if not found:
            raise self.expected(wanted)
        term = self.resolve(found[0], found.start())
        if self.recording:
            self.mentions.append(Mention(found.start(), found.end(), term))
        return term

    def resolve(self, word: str, offset: int) -> Term:
        if word not in self._terms:
            self._terms[word] = self._resolved(word, offset)
        return self._terms[word]

    def _resolved(self, word: str, offset: int) -> Term:
        if word[0] == "<":
            return checked_iri(resolve(word[1:-1], self.source.base), self.source, offset)
        if word.startswith("_:"):
            return self.blanks.labelled(word[2:])
        prefix, local = word.split(":", 1) if ":" in word else ("", word)
        namespace = self.prefixes.get(prefix, PREFIXES.get(prefix))
        if namespace is None:
            raise self.source.error(f"the prefix '{prefix}:' of {word[:60]} is not declared", offset)
        return checked_iri(
            namespace + (re.sub(r"\\(.)", r"\1", local) if "\\" in local else local), self.source, offset
        )

    def string(self) -> Term | None:
        """Take a quoted string, with its language or its datatype, if one comes."""
        if not self.sees('"'):
            return None
        found = self.take(_STRING)
        if not found:
            raise self.error("this string is never closed")
        text = re.sub(r'\\(["\\])', r"\1", found[1])
        if tag := self.take(_LANGUAGE):
            return literal(text, language=checked_language(tag[1], self.source, tag.start()))
        return self._typed(text, self.name(), found.end()) if self.accept("^^") else literal(text)

    def _typed(self, text: str, datatype: Term, offset: int) -> Term:
        if datatype[0] != "<":
            raise self.source.error("a datatype is an IRI", offset)
        return typed_literal(text, datatype[1:-1], self.source, offset)

    def plain(self, token: str, offset: int) -> Term:
        """The term for a token that fits PLAIN_NAME or PLAIN_LITERAL."""
        if term := self._terms.get(token):
            return term
        if token[0] != '"':
            return self.resolve(token, offset)
        if token[-1] == '"':
            return token
        text, _, suffix = token[1:].partition('"')
        if suffix[0] == "@":
            return literal(text, language=checked_language(suffix[1:], self.source, offset))
        return self._typed(text, self.resolve(suffix[2:], offset), offset)


def typed_literal(text: str, datatype: str, source: Source, offset: int) -> Term:
    """In OWL's syntaxes, an rdf:PlainLiteral is another spelling of a string with or without a language."""
    if datatype == RDF + "PlainLiteral" and "@" in text:
        text, _, language = text.rpartition("@")
        return literal(text, language=checked_language(language, source, offset))
    return literal(text, datatype)


def spelled(term: Term, names: Names) -> str:
    """A term in either syntax."""
    if not is_literal(term):
        return names(term)
    text, datatype, language = literal_parts(term)
    if language:
        return f"{quoted(text)}@{language}"
    return quoted(text) if datatype == XSD + "string" else f"{quoted(text)}^^{names(f'<{datatype}>')}"
