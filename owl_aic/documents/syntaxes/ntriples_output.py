"""Editing and writing N-Triples."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Collection, Mapping
from itertools import pairwise

from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.ntriples import locate
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch, grouped
from owl_aic.documents.syntaxes.splices import Splices
from owl_aic.model.terms import Term, Triple

_TERM = r'<[^>]*>|_:[^\s<"#]*[^\s<"#.]|"(?:[^"\\]|\\.)*+"(?:\s*\^\^\s*<[^>]*>|\s*@[\w-]+)?'
_STATEMENT = re.compile(rf"(?:{_TERM})([ \t]*)(?:{_TERM})([ \t]*)({_TERM})([ \t]*\.)")


def edit(source: Source, parsed: Parsed, patch: Patch) -> str:
    triples, offsets, splices = parsed.triples, locate(source, parsed), Splices(source)
    is_sorted = all(one <= other for one, other in pairwise(triples))
    if not is_sorted or patch.changes:
        patch = patch.by_subject()
    additions = grouped(patch.add)

    def statement(index: int) -> re.Match[str]:
        found = _STATEMENT.match(source.text, offsets[index])
        assert found  # it has been parsed
        return found

    def insert_after(index: int, new: list[Triple]) -> None:
        model = statement(index)
        for s, p, o in new:
            line = f"{s}{model[1] or ' '}{p}{model[2] or ' '}{o}{model[4]}"
            splices.insert_after(model.end(), line, splices.indent(model.start()) or "")

    last: dict[Term, int] = {}
    subjects = {s for s, _, _ in (*patch.remove, *patch.changes, *patch.add)}
    for index in [i for i, triple in enumerate(triples) if triple[0] in subjects]:
        triple = triples[index]
        last[triple[0]] = index
        if triple in patch.remove:
            splices.erase(*statement(index).span())
        elif triple in patch.changes:
            splices.replace(*statement(index).span(3), patch.changes[triple][2])
    if is_sorted and triples:  # then it stays so
        for triple in sorted(patch.add):
            if position := bisect_left(triples, triple):
                insert_after(position - 1, [triple])
            else:
                splices.insert(splices.margin(offsets[0]) or 0, _line(triple) + source.newline)
        return splices.result()
    for subject in sorted(additions, key=lambda subject: subject not in last):
        if subject in last:
            insert_after(last[subject], additions[subject])
        else:
            splices.append(source.newline.join(map(_line, additions[subject])))
    return splices.result()


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    return "".join(_line(triple) + "\n" for triple in dict.fromkeys(triples)), triples


def _line(triple: Triple) -> str:
    return " ".join(triple) + " ."
