"""Gets adapted axioms into Java, as one text in functional syntax: a call for each term would be far slower."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from owl_aic.contexts.ontology.axioms import CLASS, OTHER, RANGE, VALUE, Expression, Node, arguments
from owl_aic.contexts.ontology.reasoner.jvm import Java, java
from owl_aic.contexts.ontology.reasoner.literals import Literals, Typed
from owl_aic.model.terms import NOTHING, THING, Term

_BARE = {"Facet": "{}", "ObjectKeys": "({})", "DataKeys": "({})"}


class Names:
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


class Writer:
    """`placeholder`, if given, names each whole data range, and the reasoner sees only those names."""

    def __init__(self, names: Names, literals: Literals, placeholder: Callable[[Expression], Term] | None = None):
        self._names, self._literals, self._placeholder = names, literals, placeholder

    def ontology(self, axioms: Iterable[Node]) -> Java:
        text = "Ontology(<urn:copy>\n" + "\n".join(self._text(OTHER, axiom) for axiom in axioms) + "\n)"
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
        if isinstance(expression, str):
            if kind == VALUE:
                return _quoted(self._literals.typed(expression))
            return expression if kind == OTHER else f"<{self._names.iri(kind, expression)}>"
        if expression[0] == "Variable":
            return f"Variable(<{self._names.iri('variable', expression[1])}>)"
        inner = " ".join([self._text(*argument) for argument in arguments(expression)])
        return _BARE[expression[0]].format(inner) if expression[0] in _BARE else f"{expression[0]}({inner})"

    def _range(self, expression: Expression) -> str:
        match expression:
            case str():
                return _native(self._literals.range(expression))
            case ("DatatypeRestriction", datatype, *facets):
                return _native(self._literals.range(datatype, tuple(facets)))
            case ("DataOneOf", *values):
                return f"DataOneOf({' '.join(self._text(VALUE, value) for value in values)})"
        return f"{expression[0]}({' '.join(map(self._range, expression[1:]))})"


def _native(expression: Expression) -> str:
    if isinstance(expression, str):
        return expression
    if expression[0] == "Facet":
        return f"{expression[1]} {_quoted(expression[2])}"
    return f"{expression[0]}({' '.join(map(_native, expression[1:]))})"


def _quoted(typed: Typed) -> str:
    text = typed[0].replace("\\", "\\\\").replace('"', '\\"')
    return f'"{text}"^^{typed[1]}'
