"""Names, variables and literals as they are written: reading them, and writing terms back."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from urllib.parse import quote, unquote

import pyoxigraph

from owl_aic.language.source import LETTER, Scanner, Span
from owl_aic.model import terms
from owl_aic.model.terms import AIC, DIFFERENT_FROM, NOTHING, SAME_AS, THING, XSD, Term

BUILT_IN: dict[str, Term] = {
    "sameAs": SAME_AS,
    "differentFrom": DIFFERENT_FROM,
    "Thing": THING,
    "Nothing": NOTHING,
    **{name: terms.iri(XSD + name) for name in ("integer", "decimal", "float", "string")},
}
_SHORT = {term: name for name, term in BUILT_IN.items()}

_WORD = rf"[^\W\d][{LETTER}]*+(?:[-.]+[{LETTER}]++)*+"
_LOCAL_CHARACTER = rf"(?:[{LETTER}:-]|%[0-9A-Fa-f]{{2}}|\\[_~.!$&'()*+,;=/?#@%-])"
WORD = re.compile(_WORD)
PREFIX = re.compile(rf"({_WORD})?:")
PREFIXED = re.compile(rf"({_WORD})?:((?:(?![-.]){_LOCAL_CHARACTER}(?:\.*+{_LOCAL_CHARACTER})*+)?)")
NUMBER = re.compile(r"[+-]?(?:(?P<double>(?:[0-9]+\.?[0-9]*+|\.[0-9]+)[eE][+-]?[0-9]+)|[0-9]*+\.[0-9]+|[0-9]+)")
_IRI = re.compile(rf"<((?:{terms.IRI_CHARACTER}|\\u[0-9A-Fa-f]{{4}}|\\U[0-9A-Fa-f]{{8}})*+)>")
_VARIABLE = re.compile(rf"[?$]([{LETTER}]+)")
_STRING = re.compile(
    "|".join(rf"{q}{q}{q}((?:[^{q}\\]|\\.|{q}(?!{q}{q}))*+){q}{q}{q}|{q}((?:[^{q}\\\n]|\\.)*+){q}" for q in "\"'")
)
_ESCAPE = re.compile(r"""\\(?:[btnfr"'\\]|u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(?P<unknown>.))""")
_LANGUAGE = re.compile(r"@([A-Za-z]+(?:-[A-Za-z0-9]+)*)")


class NameForm(Enum):
    IRI = "iri"
    PREFIXED = "prefixed"
    BARE = "name"
    LABEL = "label"


@dataclass(frozen=True)
class Name:
    """`text` is the IRI, the local name or the label."""

    form: NameForm
    text: str
    prefix: str = ""
    span: Span = field(default=Span(), compare=False, repr=False)

    @staticmethod
    def of(term: Term) -> Name:
        return Name(NameForm.IRI, term[1:-1])

    def __str__(self) -> str:
        if self.form is NameForm.PREFIXED:
            return f"{self.prefix}:{self.text}"
        if self.form is NameForm.LABEL:
            return "'" + terms.literal(self.text)[1:-1].replace("'", "\\'") + "'"
        return terms.iri(self.text) if self.form is NameForm.IRI else self.text

    def deferred(self) -> str:
        """A bare name or a label as an IRI that SPARQL can carry until an ontology is known."""
        return f"<{AIC}{self.form.value}:{quote(self.text, safe='')}>"

    def undeferred(self) -> Name:
        for form in (NameForm.BARE, NameForm.LABEL):
            start = f"{AIC}{form.value}:"
            if self.form is NameForm.IRI and self.text.startswith(start):
                return Name(form, unquote(self.text.removeprefix(start)), span=self.span)
        return self


@dataclass(frozen=True)
class Variable:
    name: str  # with its `?`
    span: Span = field(default=Span(), compare=False, repr=False)


@dataclass(frozen=True)
class Constant:
    """A literal."""

    text: str
    datatype: Name | None = None
    language: str | None = None
    span: Span = field(default=Span(), compare=False, repr=False)

    @staticmethod
    def of(term: Term) -> Constant:
        text, datatype, language = terms.literal_parts(term)
        return Constant(text, Name(NameForm.IRI, datatype) if term[-1] == ">" else None, language)


Argument = Name | Variable | Constant


def checked_iri(text: str, span: Span) -> Term:
    """As lenient as the readers of ontologies, so that a rule can name whatever a file does."""
    flaw = None if terms.ABSOLUTE_IRI.fullmatch(text) else iri_flaw(text)
    if flaw:
        raise span.error(f"<{text}> is not an absolute IRI: {flaw}")
    return f"<{text}>"


def iri_flaw(text: str) -> str | None:
    """Why pyoxigraph refuses this IRI, if it does."""
    try:
        pyoxigraph.NamedNode(text)
    except ValueError as error:
        return str(error)
    return None


def _unescaped(text: str, span: Span) -> str:
    for found in _ESCAPE.finditer(text):
        code = int(found[1] or found[2] or "0", 16)
        if found["unknown"] or code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
            raise span.error(f"`{found[0]}` is not an escape; a backslash is written `\\\\`")
    return terms.unescape(text)


def read_string(scanner: Scanner, *quotes: str) -> str | None:
    start = scanner.position
    if not scanner.sees(*quotes):
        return None
    if not (found := scanner.take(_STRING)):
        raise scanner.error("this quote is not closed")
    return _unescaped(found[found.lastindex or 0], scanner.since(start))


def read_iri(scanner: Scanner) -> Name | None:
    """An IRI in full or with a prefix."""
    start = scanner.position
    if found := scanner.take(_IRI):
        return Name(NameForm.IRI, _unescaped(found[1], scanner.since(start)), span=scanner.since(start))
    if found := scanner.take(PREFIXED):
        return Name(NameForm.PREFIXED, found[2], found[1] or "", scanner.since(start))
    return None


def read_name(scanner: Scanner, wanted: str) -> Name:
    start = scanner.position
    if name := read_iri(scanner):
        return name
    if (label := read_string(scanner, "'")) is not None:
        return Name(NameForm.LABEL, label, span=scanner.since(start))
    if found := scanner.take(WORD):
        return Name(NameForm.BARE, found[0], span=scanner.since(start))
    raise scanner.expected(wanted)


def read_prefix(scanner: Scanner) -> tuple[str, Name]:
    """What follows the word PREFIX."""
    if not (found := scanner.take(PREFIX)):
        raise scanner.expected("a prefix such as `ex:`")
    return found[1] or "", read_namespace(scanner)


def read_namespace(scanner: Scanner) -> Name:
    namespace = read_iri(scanner) if scanner.sees("<") else None
    if not namespace:
        raise scanner.expected("an IRI between `<` and `>`")
    return namespace


def read_variable(scanner: Scanner) -> Variable | None:
    start = scanner.position
    if not (found := scanner.take(_VARIABLE)):
        return None
    try:
        return Variable(str(pyoxigraph.Variable(found[1])), scanner.since(start))
    except ValueError:
        raise scanner.since(start).error(f"{found[0]} is not a variable name that SPARQL allows") from None


def read_constant(scanner: Scanner, *quotes: str) -> Constant | None:
    start = scanner.position
    if found := scanner.take(NUMBER):
        kind = "double" if found["double"] else "decimal" if "." in found[0] else "integer"
        return Constant(found[0], Name(NameForm.IRI, XSD + kind), span=scanner.since(start))
    if word := scanner.keyword("true", "false"):
        return Constant(word, Name(NameForm.IRI, XSD + "boolean"), span=scanner.since(start))
    if (text := read_string(scanner, *quotes)) is None:
        return None
    if found := scanner.take(_LANGUAGE):
        try:
            pyoxigraph.Literal("", language=found[1])
        except ValueError:
            raise scanner.since(start).error(f"`{found[1]}` is not a language tag") from None
        return Constant(text, language=found[1], span=scanner.since(start))
    datatype = read_name(scanner, "a datatype") if scanner.accept("^^") else None
    return Constant(text, datatype, span=scanner.since(start))


def write_term(term: Term, prefixes: Mapping[str, str], *, bare: bool = True) -> str:
    """A term as rule text, in a file that declares these prefixes. With `bare` off, the text is also SPARQL."""
    if terms.is_literal(term):
        return _write_literal(term, prefixes)
    if not terms.is_iri(term):
        return term
    if bare and term in _SHORT:
        return _SHORT[term]
    known = {**terms.PREFIXES, **prefixes}
    # The longest namespace wins. Before a predicate, `A:` and `T:` would be read as contexts.
    for prefix in sorted(known.keys() - {"A", "T"}, key=lambda prefix: (-len(known[prefix]), prefix)):
        local = term[1 + len(known[prefix]) : -1]
        if term.startswith(known[prefix], 1) and local and not set(local) & {":", "\\"}:
            if bare and not prefix and WORD.fullmatch(local) and local not in _SPECIAL:
                return local
            if PREFIXED.fullmatch(text := f"{prefix}:{local}"):
                return text
    return term


_SPECIAL = {*BUILT_IN, "true", "false", "not", "filter", "and", "or", "that", "inverse", "Self"}
_SPECIAL |= {"some", "only", "value", "min", "max", "exactly"}


def _write_literal(term: Term, prefixes: Mapping[str, str]) -> str:
    if term[-1] != ">":
        return term
    text, datatype, _ = terms.literal_parts(term)
    if (NUMBER.fullmatch(text) or text in ("true", "false")) and read_constant(Scanner(text), '"') == Constant.of(term):
        return text
    return f"{terms.literal(text)}^^{write_term(terms.iri(datatype), prefixes, bare=False)}"


def write_argument(argument: Argument, prefixes: Mapping[str, str], *, bare: bool = True) -> str:
    """An argument as it was written, but for full IRIs, which the prefixes shorten."""
    if isinstance(argument, Variable):
        return argument.name
    if isinstance(argument, Name):
        if argument.form is NameForm.IRI:
            return write_term(terms.iri(argument.text), prefixes, bare=bare)
        return str(argument) if bare or argument.form is NameForm.PREFIXED else _write_for_sparql(argument, prefixes)
    if argument.datatype is None:
        return terms.literal(argument.text, language=argument.language)
    if argument.datatype.form is NameForm.IRI:
        return write_term(terms.literal(argument.text, argument.datatype.text), prefixes)
    return f"{terms.literal(argument.text)}^^{write_argument(argument.datatype, prefixes, bare=bare)}"


def _write_for_sparql(name: Name, prefixes: Mapping[str, str]) -> str:
    if name.form is NameForm.BARE and name.text in BUILT_IN:
        return write_term(BUILT_IN[name.text], prefixes, bare=False)
    return f":{name.text}" if name.form is NameForm.BARE and "" in prefixes else name.deferred()
