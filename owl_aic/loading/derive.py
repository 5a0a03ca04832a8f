"""Rules from a file of OWL axioms or SHACL shapes."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from owl_aic import documents
from owl_aic.contexts.ontology.split import Split, split
from owl_aic.derivation import Derived, derive
from owl_aic.documents.document import Document, parse
from owl_aic.documents.source import Source, read_source
from owl_aic.language import parse_rules
from owl_aic.loading.options import Options, PathLike
from owl_aic.model.errors import InputError, Location
from owl_aic.model.limits import time_limit
from owl_aic.model.spelling import spelled
from owl_aic.model.terms import owl
from owl_aic.owl.gaps import placed
from owl_aic.shacl.graph import has_shapes, without_shapes

# Turtle and rule files open alike, so the first thing after the prefixes decides.
_PREAMBLE = re.compile(r"(?i)(?:[\s\ufeff]++|#[^\r\n]*+|@?prefix\s*[^\s:]*:\s*<[^>]*>\s*\.?)*+")
_ONTOLOGY = re.compile(r"[<\[{(@]|(?i:base)\s*<|(?:Prefix|Ontology)\s*\(|[\w.-]*:(?![\w:.-]*\(\s*\?|\()")


def states_axioms(source: Source) -> bool:
    """Whether a file that was given as rules is an ontology, in any syntax."""
    preamble = _PREAMBLE.match(source.text)
    return bool(preamble and _ONTOLOGY.match(source.text, preamble.end()))


def read_axioms(source: Source, options: Options) -> Document:
    return parse(replace(source, allow_network=options.allow_network))


def derived_from(document: Document, ontology: Split | None, taken: Collection[str] = ()) -> Derived:
    """The rules of a file's OWL axioms. Its shapes, with what it imports for them, are read as other shapes are."""
    triples, warnings = document.triples, document.warnings
    if has_shapes(triples):
        triples, warnings = [triple for triple in without_shapes(triples) if triple[1] != owl("imports")], []
    text, unread = derive(triples, document.prefixes, ontology, taken)
    return Derived(text, [*warnings, *(placed(document.source.name, line) for line in unread)])


def derive_file(path: PathLike, options: Options, *, shapes_only: bool = False) -> Derived:
    """The rules that this file stands for, on an ontology with the hierarchies of `options.schema`."""
    with time_limit(options.timeout):
        source = read_source(path, options.encoding)
        if not states_axioms(source):
            raise InputError(
                "this is not an OWL file, so it has no axioms or shapes to derive rules from", Location(source.name)
            )
        schemas, warnings = documents.load_beside(
            [],
            schema=options.schema,
            ignore_imports=options.ignore_imports,
            allow_network=options.allow_network,
            encoding=options.encoding,
        )
        document = read_axioms(source, options)
        text, unread = derived_from(document, split([triple for each in schemas for triple in each.triples]))
        if not has_shapes(document.triples):
            if shapes_only:
                raise InputError("this file has no shapes", Location(source.name))
            return Derived(text, [*warnings, *unread])
        from owl_aic.loading.shapes import Shapes  # slow to import

        shapes, of_axioms = Shapes([path], options), parse_rules(text)
        written = shapes.written(taken={rule.name for rule in of_axioms})
        written.parsed(source.name)  # for its errors
        if shapes_only or not of_axioms:
            return Derived(written.text, shapes.warnings if shapes_only else [*warnings, *unread, *shapes.warnings])
        # A vocabulary that has shapes seldom means its axioms as constraints too.
        both = f"{source.name}: its OWL axioms are derived too; {spelled('shapes_only', True)} leaves them out"
        notes = [*warnings, *unread, *shapes.warnings, *([both] if written.targeted else ())]
        return Derived(f"{text}\n{written.text}", notes)
