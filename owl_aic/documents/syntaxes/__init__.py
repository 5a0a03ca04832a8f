"""The syntaxes: telling them apart, and finding the code for each. A syntax's modules load on first use."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from types import ModuleType
from typing import cast

from owl_aic.documents.source import PathLike, Source
from owl_aic.documents.syntaxes.axioms import Abridged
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
    "trig": "TriG",
    "nquads": "N-Quads",
}
SYNTAXES = tuple(TITLES)
WITH_GRAPHS = ("jsonld", "trig", "nquads")
LINE_BASED = ("ntriples", "nquads")
WITH_TRIPLE_TERMS = ("turtle", "trig", *LINE_BASED)
ESCAPES = dict.fromkeys(("rdfxml", "owlxml"), "&#x{:X};") | dict.fromkeys(WITH_TRIPLE_TERMS, "\\U{:08X}")
# The endings that name one syntax. `.owl`, `.xml` and `.json` do not.
_ENDINGS = {"rdf": "rdfxml", "ttl": "turtle", "nt": "ntriples", "owx": "owlxml", "ofn": "functional"}
_ENDINGS |= {"omn": "manchester", "jsonld": "jsonld", "trig": "trig", "nq": "nquads"}
_SAME_EDITOR = {"trig": "turtle", "nquads": "ntriples"}

Parser = Callable[[Source], Parsed]
Locator = Callable[[Source, Parsed], Callable[[int], int]]  # from a triple's index to its offset, or to -1
Editor = Callable[[Source, Parsed, Patch], str | EditedLines | Abridged]
# A writer also returns the triples that its text should be read as: not every syntax can keep every label.
Writer = Callable[[list[Triple], Mapping[str, str], Collection[Term]], tuple[str, list[Triple]]]
GraphWriter = Callable[[dict[Term, list[Triple]], Mapping[str, str]], str]

_LEAD = re.compile(r"(?:[\s\ufeff]++|#[^\r\n]*+)*+")
_HTML = re.compile(r"(?is)(?:<\?xml[^>]*+>|<!--.*?-->|\s++)*+<(?:!doctype\s+html|html|head|body)[\s>]")
_XML = re.compile(r"<[?!]|<[\w.-]+(?::[\w.-]+)?\s+[\w:.-]+\s*=")
_XML_ROOT = re.compile(
    r"(?s)<!--.*?(?:-->|\Z)|<!ENTITY(?:[^>\"']|\"[^\"]*+\"|'[^']*+')*+|<(?:[\w.-]+:)?([\w.-]+)([^>]*)"
)
_STARTS = {
    "jsonld": re.compile(r"\{(?!\s*[<\w:\[(#])|\[\s*(?:\{|\]\s*\Z)"),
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
    if (syntax := _ENDINGS.get(plain, plain)) not in TITLES:
        raise InputError(f"unknown syntax {name!r}; {spelled('to')} takes {', '.join(SYNTAXES)}")
    return syntax


def ending_of(path: PathLike) -> str:
    return os.path.splitext(os.fspath(path).lower().removesuffix(".gz"))[1][1:]


def named_by_ending(path: PathLike) -> str | None:
    return _ENDINGS.get(ending_of(path))


def parser(syntax: str) -> Parser:
    return cast(Parser, import_module(f"{__name__}.{syntax}").parse)


def locator(syntax: str) -> Locator:
    """For a syntax whose parser gives no offsets, the function that finds them."""
    return cast(Locator, import_module(f"{__name__}.{syntax}").locate)


def editor(syntax: str) -> Editor:
    return cast(Editor, _output(syntax).edit)


def writer(syntax: str) -> Writer:
    return cast(Writer, _output(syntax).write)


def graph_writer(syntax: str) -> GraphWriter:
    return cast(GraphWriter, _output(syntax).write_graphs)


def _output(syntax: str) -> ModuleType:
    return import_module(f"{__name__}.{_SAME_EDITOR.get(syntax, syntax)}_output")


def parse_any(source: Source) -> tuple[str, Parsed]:
    """If no syntax reads it, the error is that of the one that its name gives, or else of the one that got furthest."""
    failures: dict[str, InputError] = {}
    named_syntax = named_by_ending(source.name)
    for syntax in _candidates(_sniff(source.opening()), named_syntax):
        try:
            return syntax, parser(syntax)(source if syntax in LINE_BASED else source.joined())
        except InputError as error:
            failures[syntax] = error
    if named_syntax in failures:
        raise failures[named_syntax]
    likeliest = sorted(failures, key=lambda syntax: syntax != "turtle")
    raise max((failures[syntax] for syntax in likeliest), key=lambda error: error.line or 0)


def _candidates(sniffed: str, named_syntax: str | None) -> list[str]:
    """Turtle and N-Quads can begin as N-Triples does, and TriG as any of them. The narrower syntax is tried first."""
    family = {"ntriples": ["ntriples", "nquads", "turtle", "trig"], "turtle": ["turtle", "trig"]}
    candidates = family.get(sniffed, [sniffed])
    if named_syntax == "trig" and sniffed == "jsonld":  # `{}`
        candidates = ["jsonld", "trig"]
    return sorted(candidates, key=lambda syntax: syntax != named_syntax)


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
