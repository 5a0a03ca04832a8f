"""Reading JSON-LD. A context in another document is read from a file, or downloaded if that is allowed."""

from __future__ import annotations

import json
import re
from bisect import bisect_left
from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, islice, repeat
from typing import Any

from pyoxigraph import RdfFormat

from owl_aic.documents import bounds, catalog, network
from owl_aic.documents.source import Source, read_source
from owl_aic.documents.syntaxes import oxigraph
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.model.errors import InputError, Location
from owl_aic.model.iris import resolve
from owl_aic.model.limits import check_time
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import TYPE, Term, local_name

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_BRACKET = re.compile(rf'(?:[^"\[\]{{}}]++|{_STRING}|".*+)*+(.|\Z)', re.DOTALL)
_PUNCTUATION = re.compile(rf'(?:[^",\[\]{{}}]++|{_STRING})*+(.|\Z)', re.DOTALL)
_MEMBER = re.compile(rf"({_STRING})(?:\s*:\s*({_STRING})?)?|[{{}}]", re.DOTALL)
_MAX_CONTEXTS = 100


def parse(source: Source) -> Parsed:
    data = _load(source)
    contexts = Contexts(source)
    has_one_context = isinstance(data, dict) and "@context" in data and source.text.count('"@context"') == 1
    if has_one_context and "\\u" not in source.text:  # then the rest need not be searched for one
        data["@context"] = contexts.resolved(data["@context"], source)
    else:
        contexts.inline(data, source)
    try:
        text = json.dumps(data) if contexts.fetched else source.text
        parsed = oxigraph.parse(source.with_text(text), RdfFormat.JSON_LD)
    except InputError as error:
        if error.line and not contexts.fetched:
            raise
        raise source.error(error.message, _place(error, source, contexts)) from None
    if parsed.warnings and not parsed.triples:
        raise source.error("this is JSON, but not JSON-LD: no @context gives its keys a meaning", 0)
    parsed.prefixes = contexts.prefixes
    return parsed


def _place(error: InputError, source: Source, contexts: Contexts) -> int:
    """The end of the first value up to which the text gives this error. pyoxigraph does not say where it was."""
    cuts: list[tuple[int, str]] = []  # where a value ends, and the brackets that are open there
    closers = ""
    for found in _PUNCTUATION.finditer(source.text):
        if found[1] in ("[", "{"):
            closers = ("]" if found[1] == "[" else "}") + closers
        elif found[1]:
            cuts.append((found.start() + len(found[0][:-1].rstrip()), closers))
            closers = closers if found[1] == "," else closers[1:]

    def fails(cut: tuple[int, str]) -> bool:
        check_time()
        try:
            contexts.inline(data := json.loads(source.text[: cut[0]] + cut[1]), source)
            oxigraph.parse(source.with_text(json.dumps(data)), RdfFormat.JSON_LD)
        except InputError as other:
            return other.message == error.message
        return False

    return cuts[bisect_left(cuts, True, hi=len(cuts) - 1, key=fails)][0] - 1


def locate(source: Source, parsed: Parsed) -> Callable[[int], int]:
    """The key that looks most like each triple's property in its subject's object, or else the subject's `@id`."""
    keys: dict[Term, dict[str, int]] = {}
    stack: list[tuple[dict[str, int], list[Term]]] = []
    for found in _MEMBER.finditer(source.text):
        if found[0] == "{":
            stack.append(({}, []))
        elif found[0] == "}":
            members, subjects = stack.pop()
            if subjects and len(members) > 1:
                keys[subjects[0]] = members | keys.get(subjects[0], {})
        elif stack and found.end() > found.end(1):
            key = local_name(f"<{found[1][1:-1].lstrip('@')}>")
            stack[-1][0][key] = found.start()
            if found[1] in ('"@id"', '"id"') and found[2]:
                stack[-1][1].append(_expanded(json.loads(found[2]), parsed.prefixes, source.base))

    def offset_of(index: int) -> int:
        subject, predicate, _ = parsed.triples[index]
        members = keys.get(subject, {})
        return members.get("type" if predicate == TYPE else local_name(predicate), members.get("id", -1))

    return offset_of


def _expanded(name: str, prefixes: dict[str, str], base: str) -> Term:
    prefix, colon, local = name.partition(":")
    if prefix == "_":
        return name
    return f"<{prefixes[prefix] + local if colon and prefix in prefixes else resolve(name, base)}>"


def _load(source: Source) -> Any:
    steps = map({"[": 1, "{": 1, "]": -1, "}": -1}.get, _BRACKET.findall(source.text), repeat(0))
    depths = list(accumulate(steps))
    if max(depths) > bounds.MAX_EXPRESSION_DEPTH:
        deepest = next(islice(_BRACKET.finditer(source.text), depths.index(bounds.MAX_EXPRESSION_DEPTH + 1), None))
        raise source.error(f"brackets nest deeper than the limit of {bounds.MAX_EXPRESSION_DEPTH}", deepest.start(1))
    try:
        return json.loads(source.text)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error.msg}", Location(source.name, error.lineno, error.colno)) from None
    except ValueError as error:
        raise source.error(f"not valid JSON: {error}") from None


def _check_definitions(context: dict[str, Any], source: Source) -> None:
    """pyoxigraph recurses on a term that is defined by another, and expands a whole document before it gives any."""
    needs, own_lengths = {}, {}
    for term, definition in context.items():
        parts = definition.values() if isinstance(definition, dict) else [definition]
        texts = [text for text in (term, *parts) if isinstance(text, str)]
        words = {word for text in texts if "://" not in text for word in (text, text.partition(":")[0])}
        needs[term] = {word for word in words if word in context and word != term and not word.startswith("@")}
        own_lengths[term] = max(map(len, texts))
    depths: dict[str, int] = {}
    lengths: dict[str, int] = {}
    try:
        for term in TopologicalSorter(needs).static_order():
            depths[term] = 1 + max((depths[other] for other in needs[term]), default=0)
            lengths[term] = own_lengths[term] + max((lengths[other] for other in needs[term]), default=0)
    except CycleError as error:
        if len(context) > bounds.MAX_TERM_DEPTH:  # otherwise pyoxigraph can judge it
            raise source.error(f"the JSON-LD term {error.args[1][0]!r} is defined by itself") from None
    if max(depths.values(), default=0) > bounds.MAX_TERM_DEPTH:
        raise source.error(f"JSON-LD terms are defined by one another deeper than the limit of {bounds.MAX_TERM_DEPTH}")
    for term, length in lengths.items():
        if length > bounds.LONG_IRI:
            use = '":' if term.startswith("@") else f'"{term}'  # any member may use @vocab and @base
            source.growth.add(length * source.text.count(use))


class Contexts:
    """The contexts of one document, with those that it names in other documents."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.fetched = 0
        self.prefixes: dict[str, str] = {}
        self._documents: dict[str, Source] = {}

    def inline(self, value: Any, within: Source) -> None:
        """Put each context that is named by an IRI in the place of its name."""
        if isinstance(value, dict) and "@context" in value:
            value["@context"] = self.resolved(value["@context"], within)
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(inner, dict | list) and key not in ("@context", "@value"):
                self.inline(inner, within)

    def resolved(self, context: Any, within: Source, depth: int = 0) -> list[Any]:
        if depth > bounds.MAX_EXPRESSION_DEPTH or len(self._documents) > _MAX_CONTEXTS:
            raise within.error("the JSON-LD contexts include one another without end")
        parts: list[Any] = []
        for part in context if isinstance(context, list) else [context]:
            if isinstance(part, str):
                document = self._document(part, within)
                data = _load(document)
                if not isinstance(data, dict) or "@context" not in data:
                    raise document.error("this is named as a JSON-LD context, but has no @context")
                parts += self.resolved(data["@context"], document, depth + 1)
                continue
            if isinstance(part, dict):
                if "@import" in part:
                    parts += self.resolved(part.pop("@import"), within, depth + 1)
                self._note(part, within, depth)
            parts.append(part)
        return parts

    def _note(self, context: dict[str, Any], within: Source, depth: int) -> None:
        _check_definitions(context, self._source)
        for term, definition in context.items():
            if isinstance(definition, str) and definition.endswith(("#", "/")) and term != "@base":
                self.prefixes["" if term == "@vocab" else term] = definition
            elif isinstance(definition, dict) and "@context" in definition:
                definition["@context"] = self.resolved(definition["@context"], within, depth + 1)

    def _document(self, name: str, within: Source) -> Source:
        self.fetched += 1
        iri = resolve(name, within.base)
        if iri not in self._documents:
            listed = within.file and catalog.look_up(within.file.parent / catalog.NAME, iri)
            if within.file and (file := catalog.local_file(listed or iri)):
                self._documents[iri] = read_source(file)
            elif self._source.allow_network and network.is_web(iri):
                self._documents[iri] = network.fetch(iri, "application/ld+json, application/json")
            else:
                raise within.error(
                    f"the JSON-LD context {iri} is not on this machine. Put its text in @context, list a copy in "
                    f"{catalog.NAME}, or pass {spelled('allow_network', True)} to download it",
                    within.text.find(name),
                )
        return self._documents[iri]
