"""The syntaxes: telling them apart, and finding the code for each. A syntax's modules load on first use."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from importlib import import_module
from typing import cast

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.lines import EditedLines
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.model.errors import InputError
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import Term, Triple

TITLES = {
    "rdfxml": "RDF/XML",
    "turtle": "Turtle",
    "ntriples": "N-Triples",
    "owlxml": "OWL/XML",
    "functional": "functional syntax",
    "manchester": "Manchester syntax",
    "jsonld": "JSON-LD",
}
SYNTAXES = tuple(TITLES)
ESCAPES = {"rdfxml": "&#x{:X};", "owlxml": "&#x{:X};", "turtle": "\\U{:08X}", "ntriples": "\\U{:08X}"}
_ALIASES = {"rdf": "rdfxml", "ttl": "turtle", "nt": "ntriples", "owx": "owlxml", "ofn": "functional"}
_ALIASES |= {"omn": "manchester"}

Parser = Callable[[Source], Parsed]
Locator = Callable[[Source, Parsed], Sequence[int]]
Editor = Callable[[Source, Parsed, Patch], str | EditedLines]
# A writer also returns the triples that its text should be read as: not every syntax can keep every label.
Writer = Callable[[list[Triple], Mapping[str, str], Collection[Term]], tuple[str, list[Triple]]]

_LEAD = re.compile(r"(?:[\s\ufeff]++|#[^\r\n]*+)*+")
_HTML = re.compile(r"(?is)(?:<\?xml[^>]*+>|<!--.*?-->|\s++)*+<(?:!doctype\s+html|html|head|body)[\s>]")
_XML = re.compile(r"<[?!]|<[\w.-]+(?::[\w.-]+)?\s+[\w:.-]+\s*=")
_XML_ROOT = re.compile(
    r"(?s)<!--.*?(?:-->|\Z)|<!ENTITY(?:[^>\"']|\"[^\"]*+\"|'[^']*+')*+|<(?:[\w.-]+:)?([\w.-]+)([^>]*)"
)
_STARTS = {
    "jsonld": re.compile(r"\{|\[\s*(?:\{|\]\s*\Z)"),
    "functional": re.compile(r"(?:Prefix|Ontology)\s*\("),
    "manchester": re.compile(r"(?:Prefix|Ontology):\s|(?:Prefix|Ontology):\Z|Ontology:<"),
    "obo": re.compile(
        r"(?:![^\r\n]*+\s*+)*+(?:(?:format-version|data-version|ontology):|\[(?:Term|Typedef|Instance)\])"
    ),
    "ntriples": re.compile(r"(?:<[^>]*>|_:\S+)[ \t]*<"),
}
_FOREIGN = {
    "version https://git-lfs": "this is a Git LFS pointer; run `git lfs pull` to get the file itself",
}


def named(name: str) -> str:
    """The syntax that a user means: `turtle`, but also `ttl` or `RDF/XML`."""
    plain = re.sub(r"[\W_]", "", name.lower())
    if (syntax := _ALIASES.get(plain, plain)) not in TITLES:
        raise InputError(f"unknown syntax {name!r}; {spelled('to')} takes {', '.join(SYNTAXES)}")
    return syntax


def parser(syntax: str) -> Parser:
    return cast(Parser, import_module(f"{__name__}.{syntax}").parse)


def locator(syntax: str) -> Locator:
    """For a syntax whose parser gives no offsets, the function that finds them."""
    return cast(Locator, import_module(f"{__name__}.{syntax}").locate)


def editor(syntax: str) -> Editor:
    return cast(Editor, import_module(f"{__name__}.{syntax}_output").edit)


def writer(syntax: str) -> Writer:
    return cast(Writer, import_module(f"{__name__}.{syntax}_output").write)


def parse_any(source: Source) -> tuple[str, Parsed]:
    syntax = _sniff(source)
    if syntax != "ntriples":
        return syntax, parser(syntax)(source)
    # Turtle can begin as N-Triples does, and reads whatever N-Triples reads.
    ending = source.name.lower().removesuffix(".gz").rpartition(".")[2]
    failures = {}
    for syntax in ("turtle",) if ending == "ttl" else ("ntriples", "turtle"):
        try:
            return syntax, parser(syntax)(source)
        except InputError as error:
            failures[syntax] = error
    raise failures["ntriples" if ending == "nt" else "turtle"]


def _sniff(source: Source) -> str:
    text = source.text
    lead = _LEAD.match(text)
    start = lead.end() if lead else 0
    if start == len(text):
        raise source.error("the file is empty" if not text.strip() else "the file is empty but for comments")
    if _HTML.match(text, start):
        raise source.error("this is an HTML page, not an ontology; download the raw file instead", start)
    if "\0" in text[:1000]:
        raise source.error("this is a binary file, not an ontology")
    for opening, message in _FOREIGN.items():
        if text.startswith(opening, start):
            raise source.error(message, start)
    if _XML.match(text, start):
        root = next((found for found in _XML_ROOT.finditer(text, start) if found[1]), None)
        return "owlxml" if root and root[1] == "Ontology" and ":about" not in root[2] else "rdfxml"
    return next((syntax for syntax, pattern in _STARTS.items() if pattern.match(text, start)), "turtle")
