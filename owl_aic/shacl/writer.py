"""Writes terms, atoms and the definitions that the rules of one shape need."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

from owl_aic.language import PLACEHOLDER, write_term
from owl_aic.model.graph import TRIPLES
from owl_aic.model.terms import ABSOLUTE_IRI, PREFIXES, TYPE, Term, Triple, is_iri, is_literal, is_variable, rdfs
from owl_aic.shacl.faults import Literals, Subject
from owl_aic.shacl.graph import ShapesGraph
from owl_aic.shacl.paths import Form, Hop, Walk

_PREFIX = re.compile(r"([^\W\d_](?:[\w-]*\w)?)?")
# Before a name these would be read as contexts, and the rules need the standard ones for themselves.
_RESERVED = ("A", "T", *PREFIXES)


class TermWriter:
    """`used` has the prefixes that the text written so far needs."""

    def __init__(self, graph: ShapesGraph) -> None:
        self._graph = graph
        self._prefixes = {
            prefix: namespace
            for prefix, namespace in graph.prefixes.items()
            if prefix not in _RESERVED and _PREFIX.fullmatch(prefix) and ABSOLUTE_IRI.fullmatch(namespace)
        }
        self._written: dict[Term, str] = {}
        self.used: dict[str, str] = {}

    def __call__(self, term: str) -> str:
        """A term or a variable, in a form that is SPARQL too."""
        if is_variable(term):
            return term
        if term not in self._written:
            text = self._written[term] = write_term(self._graph.named(term), self._prefixes, bare=False)
            prefix, colon, _ = (text.rpartition('"^^')[2] if is_literal(term) else text).partition(":")
            if colon and prefix in self._prefixes:
                self.used[prefix] = self._prefixes[prefix]
        return self._written[term]

    def phrase(self, *terms: Term) -> str:
        """Terms for a message, which lists only the first few."""
        shown = [*map(self, terms[:5]), *(["..."] if len(terms) > 5 else [])]
        return plain(", ".join(shown))


def plain(text: str) -> str:
    """Text for a message, where a word in braces is a variable unless it has spaces around it."""
    return PLACEHOLDER.sub(lambda found: f"{{ {found[0][1:-1]} }}", text)


class ShapeWriter:
    """One for each shape that has targets. `definitions` are the statements that it has had to make."""

    def __init__(self, terms: TermWriter, stem: str) -> None:
        self.term, self.stem = terms, stem
        self.definitions: list[str] = []
        self.added: set[Term] = set()  # the classes and properties of which a step can add a triple unasked
        self._names: dict[tuple[str, object], str] = {}
        self._variables = 0

    def start_rule(self) -> None:
        self._variables = 0

    def fresh(self, word: str) -> str:
        self._variables += 1
        return f"?{word}_{self._variables}"

    def atom(self, triple: Triple) -> str:
        subject, predicate, value = map(self.term, triple)
        if is_variable(predicate):
            return f"{self.term(TRIPLES.name)}({subject}, {predicate}, {value})"
        return f"{predicate}({subject}, {value})"

    def add(self, triple: Triple) -> str:
        """The step that adds a triple, whose subject or value may be the text of an `ask`."""
        subject, predicate, value = triple
        if not subject.startswith("ask ") and not value.startswith("ask "):
            self.added.add(value if predicate == TYPE and is_iri(value) else predicate)
        arguments = (each if each.startswith("ask ") else self.term(each) for each in (subject, value))
        if predicate == TYPE and is_iri(value):
            return f"add {self.term(value)}({next(arguments)})"
        return f"add {self.term(predicate)}({', '.join(arguments)})"

    def one_of(self, variable: str, members: Iterable[Term]) -> str:
        return f"sparql {{ VALUES {variable} {{ {' '.join(map(self.term, members))} }} }}"

    def define(self, word: str, key: object, cases: Callable[[str], Iterable[tuple[Sequence[str], Literals]]]) -> str:
        """The name of a relation. `cases` gives, from that name, the arguments and the body of each statement."""
        if (word, key) not in self._names:
            earlier = sum(other == word for other, _ in self._names)
            name = self._names[word, key] = f"{self.stem}_{word}{earlier + 1 if earlier else ''}"
            for args, body in list(cases(name)):
                self.definitions.append(f"define {name}({', '.join(args)}) <= {', '.join(dict.fromkeys(body))} .")
        return self._names[word, key]

    def subclass(self, variable: str, name: Term) -> str:
        """The literal which says that a variable is this class, or one below it."""

        def cases(relation: str) -> Iterable[tuple[Sequence[str], Literals]]:
            yield ["?class"], (self.one_of("?class", [name]),)
            yield ["?class"], (self.atom(("?class", rdfs("subClassOf"), "?above")), f"{relation}(?above)")

        return f"{self.define('classes', name, cases)}({variable})"

    def reaches(self, start: Subject, walk: Walk | Hop, end: str) -> str:
        """The literal which says that the walk leads from a node to `end`, once however many ways there are."""
        if isinstance(walk, Hop):
            return self.atom(walk.triple(start.variable, end))
        return f"{self._path(start.variable, start.scope, start.variable, walk)}({start.variable}, {self.term(end)})"

    def _path(self, origin: str, before: Literals, at: str, walk: Walk) -> str:
        """The relation from `origin` to wherever the walk leads from `at`, given literals that link those two.

        Starting from the nodes that are checked keeps it small, and lets a walk of no steps match any term.
        """

        def case(start: Literals, node: str, parts: Sequence[Walk | Hop]) -> tuple[Sequence[str], Literals]:
            for part in parts:
                following = f"?step_{len(start)}"
                while any(following in literal for literal in start):
                    following += "_"
                if isinstance(part, Hop):
                    start = (*start, self.atom(part.triple(node, following)))
                else:
                    start = (f"{self._path(origin, start, node, part)}({origin}, {following})",)
                node = following
            return [origin, node], start

        def cases(name: str) -> Iterable[tuple[Sequence[str], Literals]]:
            if walk.form is Form.SEQUENCE:
                yield case(before, at, walk.parts)
            if walk.form in (Form.ALTERNATIVE, Form.ZERO_OR_ONE, Form.ONE_OR_MORE):
                yield from (case(before, at, [part]) for part in walk.parts)
            if walk.form in (Form.ZERO_OR_MORE, Form.ZERO_OR_ONE):
                yield case(before, at, [])
            if walk.form in (Form.ZERO_OR_MORE, Form.ONE_OR_MORE):
                yield case((f"{name}({origin}, ?reached)",), "?reached", walk.parts)

        return self.define("path", (origin, before, at, walk), cases)
