"""Gets adapted axioms into Java, as one text in functional syntax: a call for each term would be far slower."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from owl_aic.contexts.ontology.reasoner.jvm import Java, java
from owl_aic.contexts.ontology.reasoner.literals import Literals, Typed
from owl_aic.model.terms import NOTHING, THING, Term
from owl_aic.owl.functional import construct, quoted
from owl_aic.owl.tree import IRI, NUMBER, VALUE, Expression, Node
from owl_aic.owl.vocabulary import CLASS, RANGE


class ShortIris:
    """Short IRIs for the reasoner's copy, one for each term and kind.

    So the reasoner meets no blank node, no punning, no odd IRI, and no property that is both object and data.
    """

    def __init__(self) -> None:
        self._iris: dict[tuple[str, Term], str] = {(CLASS, name): name[1:-1] for name in (THING, NOTHING)}
        self.terms: dict[str, Term] = {iri: term for (_, term), iri in self._iris.items()}

    def iri(self, kind: str, term: Term) -> str:
        if (iri := self._iris.get((kind, term))) is None:
            iri = self._iris[kind, term] = f"urn:{kind}#n{len(self._iris)}"
            self.terms[iri] = term
        return iri


class CopyWriter:
    """`placeholder`, if given, names each whole data range, and the reasoner sees only those names."""

    def __init__(self, names: ShortIris, literals: Literals, placeholder: Callable[[Expression], Term] | None = None):
        self._names, self._literals, self._placeholder = names, literals, placeholder

    def ontology(self, axioms: Iterable[Node]) -> Java:
        text = "Ontology(<urn:copy>\n" + "\n".join(construct(axiom, self._text) for axiom in axioms) + "\n)"
        package = "uk.ac.manchester.cs.owl.owlapi."
        manager = java(package + "OWLOntologyManagerImpl")(java(package + "OWLDataFactoryImpl")(False, False))
        manager.addOntologyFactory(java(package + "EmptyInMemOWLOntologyFactory")())
        ontology = manager.createOntology(java("org.semanticweb.owlapi.model.OWLOntologyID")())
        parser = java("org.coode.owlapi.functionalparser.OWLFunctionalSyntaxParser")(java("java.io.StringReader")(text))
        parser.setUp(ontology, java("org.semanticweb.owlapi.model.OWLOntologyLoaderConfiguration")())
        parser.parse()
        return ontology

    def _text(self, kind: str, expression: Expression) -> str:
        if kind == RANGE:
            return self._placeholder(expression) if self._placeholder else self._range(expression)
        if isinstance(expression, Node):
            return construct(expression, self._text)
        if kind == VALUE:
            return _quoted(self._literals.typed(expression))
        return expression if kind in (NUMBER, IRI) else f"<{self._names.iri(kind, expression)}>"

    def _range(self, expression: Expression) -> str:
        match expression:
            case str():
                return _native(RANGE, self._literals.range(expression))
            case ("DatatypeRestriction", datatype, *facets):
                return _native(RANGE, self._literals.range(datatype, tuple(facets)))
        return construct(expression, self._text)


def _native(kind: str, expression: Expression | Typed) -> str:
    if isinstance(expression, Node):
        return construct(expression, _native)
    return expression if isinstance(expression, str) else _quoted(expression)


def _quoted(typed: Typed) -> str:
    text, datatype = typed
    return f"{quoted(text)}^^{datatype}"
