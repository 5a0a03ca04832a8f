"""Terms are strings in N-Triples syntax: `<iri>`, `_:label`, `"text"`, `"text"@en`, `"1"^^<datatype>`.

Strings hash fast, sort in a fixed order and cross process borders as they are. The spelling is the one that
pyoxigraph prints, so a plain string has no `^^xsd:string` and a language tag is in lower case.
"""

from __future__ import annotations

import re
from typing import NamedTuple

Term = str
Triple = tuple[Term, Term, Term]

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRL = "http://www.w3.org/2003/11/swrl#"
AIC = "urn:owl-aic:"
PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD, "aic": AIC}

TYPE = f"<{RDF}type>"
LABEL = f"<{RDFS}label>"
THING = f"<{OWL}Thing>"
NOTHING = f"<{OWL}Nothing>"
SAME_AS = f"<{OWL}sameAs>"
DIFFERENT_FROM = f"<{OWL}differentFrom>"
SYMMETRIC = frozenset({SAME_AS, DIFFERENT_FROM})

# More lenient than RFC 3987, as other tools are: only what no RDF syntax can spell is refused.
_UNSPELLABLE = r'\x00-\x20<>"{}|^`\\\ud800-\udfff'
IRI_CHARACTER = f"[^{_UNSPELLABLE}]"
NOT_IN_IRI = re.compile(f"[{_UNSPELLABLE}]")
SCHEME = "[A-Za-z][A-Za-z0-9+.-]*:"
ABSOLUTE_IRI = re.compile(f"{SCHEME}{IRI_CHARACTER}*")

_SHORT_ESCAPES = {"\b": "b", "\t": "t", "\n": "n", "\f": "f", "\r": "r", '"': '"', "\\": "\\"}
_ESCAPES = {code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F, 0xFFFE, 0xFFFF)} | {
    ord(character): "\\" + letter for character, letter in _SHORT_ESCAPES.items()
}
_UNESCAPES = {letter: character for character, letter in _SHORT_ESCAPES.items()} | {"'": "'"}
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)")


class LiteralParts(NamedTuple):
    text: str
    datatype: str
    language: str | None


def iri(text: str) -> Term:
    return f"<{text}>"


def rdf(name: str) -> Term:
    return iri(RDF + name)


def rdfs(name: str) -> Term:
    return iri(RDFS + name)


def owl(name: str) -> Term:
    return iri(OWL + name)


def xsd(name: str) -> Term:
    return iri(XSD + name)


def swrl(name: str) -> Term:
    return iri(SWRL + name)


def literal(text: str, datatype: str | None = None, language: str | None = None) -> Term:
    quoted = f'"{text.translate(_ESCAPES)}"'
    if language:
        return f"{quoted}@{language.lower()}"
    return quoted if datatype in (None, XSD + "string") else f"{quoted}^^<{datatype}>"


def is_iri(term: Term) -> bool:
    return term[0] == "<"


def is_blank(term: Term) -> bool:
    return term[0] == "_"


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def is_variable(argument: str) -> bool:
    """In a rule, an argument is a term or a `?name`."""
    return argument[0] == "?"


def unescape(text: str) -> str:
    """Undo the string escapes of N-Triples and Turtle."""
    if "\\" not in text:
        return text
    return _ESCAPE.sub(lambda m: chr(int(m[1][1:], 16)) if len(m[1]) > 1 else _UNESCAPES.get(m[1], m[0]), text)


def literal_parts(term: Term) -> LiteralParts:
    quoted, _, suffix = term.rpartition('"')
    text = unescape(quoted[1:])
    if suffix.startswith("@"):
        return LiteralParts(text, RDF + "langString", suffix[1:])
    return LiteralParts(text, suffix[3:-1] or XSD + "string", None)


def local_name(term: Term) -> str:
    """What follows the last `#`, `/` or `:` of an IRI."""
    return term[max(term.rfind("#"), term.rfind("/"), term.rfind(":"), 0) + 1 : -1]
