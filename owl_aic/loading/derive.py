"""Rules from a file of OWL axioms."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from owl_aic import documents
from owl_aic.contexts.ontology.split import Split, split
from owl_aic.derivation import Derived, derive
from owl_aic.documents.document import parse
from owl_aic.documents.source import Source, read_source
from owl_aic.loading.options import Options, PathLike
from owl_aic.model.errors import InputError, Location
from owl_aic.model.limits import time_limit
from owl_aic.owl.gaps import placed

# Turtle and rule files open alike, so the first thing after the prefixes decides.
_PREAMBLE = re.compile(r"(?i)(?:[\s\ufeff]++|#[^\r\n]*+|@?prefix\s*[^\s:]*:\s*<[^>]*>\s*\.?)*+")
_ONTOLOGY = re.compile(r"[<\[{(@]|(?i:base)\s*<|(?:Prefix|Ontology)\s*\(|[\w.-]*:(?![\w:.-]*\(\s*\?|\()")


def states_axioms(source: Source) -> bool:
    """Whether a file that was given as rules is an ontology, in any syntax."""
    preamble = _PREAMBLE.match(source.text)
    return bool(preamble and _ONTOLOGY.match(source.text, preamble.end()))


def derived_from(source: Source, options: Options, ontology: Split | None, taken: Collection[str] = ()) -> Derived:
    document = parse(replace(source, allow_network=options.allow_network))
    text, unread = derive(document.triples, document.prefixes, ontology, taken)
    return Derived(text, [*document.warnings, *(placed(source.name, line) for line in unread)])


def derive_file(path: PathLike, options: Options) -> Derived:
    """The rules that this file stands for, on an ontology with the hierarchies of `options.schema`."""
    with time_limit(options.timeout):
        source = read_source(path, options.encoding)
        if not states_axioms(source):
            raise InputError("this is not an OWL file, so it has no axioms to derive rules from", Location(source.name))
        schemas, warnings = documents.load_beside(
            [],
            schema=options.schema,
            ignore_imports=options.ignore_imports,
            allow_network=options.allow_network,
            encoding=options.encoding,
        )
        text, unread = derived_from(source, options, split([triple for each in schemas for triple in each.triples]))
        return Derived(text, [*warnings, *unread])
