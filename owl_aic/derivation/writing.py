"""Terms and axioms as they appear in a derived file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from owl_aic.language import PLACEHOLDER, write_term
from owl_aic.model.terms import PREFIXES, THING, Term, is_blank, is_iri, is_literal, literal_parts, local_name
from owl_aic.owl.manchester import manchester
from owl_aic.owl.tree import Expression, Node
from owl_aic.owl.vocabulary import LITERAL, is_structural

_IRI = r'<[^<>\s"]+>'
_TERM = re.compile(rf'"(?:[^"\\]|\\.)*"(?:\^\^{_IRI}|@[a-z0-9-]+)?|{_IRI}|_:[\w-]+')
_PREFIX = re.compile(r"([^\W\d_](?:[\w-]*\w)?)?")
_LONGEST_NAME = 60


class UnreadableError(Exception):
    """An axiom has no reading as a constraint. The argument says why."""


class RuleSpeller:
    """`used` has the prefixes that the text written so far needs."""

    def __init__(self, prefixes: Mapping[str, str], names: Iterable[Term]) -> None:
        standard = set(PREFIXES.values())
        self._prefixes: dict[str, str] = {}
        for prefix, namespace in prefixes.items():
            taken = prefix in (*PREFIXES, "A", "T") or namespace in (*standard, *self._prefixes.values())
            if _PREFIX.fullmatch(prefix) and not taken:
                self._prefixes[prefix] = namespace
        # N-Triples has no prefixes, and RDF/XML often none for its own names.
        namespaces = Counter(name[1 : -1 - len(local_name(name))] for name in sorted(names) if is_iri(name))
        nameless = (n for n, _ in namespaces.most_common() if n and n not in (*standard, *self._prefixes.values()))
        commonest = next(nameless, None)
        if commonest:
            self._prefixes.setdefault("", commonest)
        self.used: dict[str, str] = {}

    def term(self, term: Term, *, bare: bool = True) -> str:
        """With `bare` off, the text is SPARQL."""
        if is_blank(term):
            raise UnreadableError("a rule cannot name a blank node")
        if is_structural(term) and term != LITERAL:
            raise UnreadableError(f"{self.shortened(term)} speaks of the schema, and not of individuals")
        name = literal_parts(term).datatype if is_literal(term) else term[1:-1]
        self.used.update((prefix, space) for prefix, space in self._prefixes.items() if name.startswith(space))
        return write_term(term, self._prefixes, bare=bare)

    def shortened(self, text: str) -> str:
        """Text with full terms, for people to read. A blank node's label is left out, as it changes from run to run."""
        return _TERM.sub(lambda term: "[]" if is_blank(term[0]) else write_term(term[0], self._prefixes), text)

    def show(self, expression: Expression) -> str:
        return self.shortened(manchester(expression))

    def phrase(self, expression: Expression) -> str:
        """As `show`, for a rule's message, where a word in braces is a variable unless it has spaces around it."""
        return PLACEHOLDER.sub(lambda found: f"{{ {found[0][1:-1]} }}", self.show(expression))


def name_for(axiom: Node) -> str:
    """The words of the axiom, so that its rules keep their names when other axioms come and go."""

    def word(found: re.Match[str]) -> str:
        term = found[0]
        if term in (THING, LITERAL) or is_blank(term):
            return ""
        return literal_parts(term).text if is_literal(term) else local_name(term)

    text = manchester(axiom)
    if axiom.kind == "SubClassOf" and not isinstance(axiom.args[1], str):
        text = f"{manchester(axiom.args[0])} {manchester(axiom.args[1])}"
    text = re.sub(rf"{_TERM.pattern}|\w+", lambda m: word(m) if _TERM.match(m[0]) else m[0][0].lower() + m[0][1:], text)
    return "_".join(re.findall(r"\w+", text))[:_LONGEST_NAME].rstrip("_") or "constraint"
