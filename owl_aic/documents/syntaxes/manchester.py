"""Reading Manchester syntax."""

from __future__ import annotations

from owl_aic.documents.axioms import forms
from owl_aic.documents.axioms.forms import Node, checked, leaf
from owl_aic.documents.axioms.to_rdf import Ontology, to_rdf
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.manchester_expressions import Expressions
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.model.terms import TYPE, is_iri

FRAMES = {f"{kind.removeprefix('Named')}:": kind for kind in forms.ENTITIES}
# By frame and section, the axioms that relate the frame's entity to one other thing.
SECTIONS = {
    "Class": {"SubClassOf:": "SubClassOf", "EquivalentTo:": "EquivalentClasses", "DisjointWith:": "DisjointClasses"},
    "Datatype": {"EquivalentTo:": "DatatypeDefinition"},
    "NamedIndividual": {"SameAs:": "SameIndividual", "DifferentFrom:": "DifferentIndividuals"},
} | {
    f"{family}Property": {
        section: kind
        for section, pattern in {
            "Domain:": "{}PropertyDomain",
            "Range:": "{}PropertyRange",
            "SubPropertyOf:": "Sub{}PropertyOf",
            "EquivalentTo:": "Equivalent{}Properties",
            "DisjointWith:": "Disjoint{}Properties",
            "InverseOf:": "Inverse{}Properties",
        }.items()
        if (kind := pattern.format(family)) in forms.AXIOMS
    }
    for family in ("Object", "Data", "Annotation")
}
# The axioms that stand outside any frame.
MISCELLANEOUS = {
    kind: kind.replace("Object", "").replace("Data", "") + ":" for kind in (*forms.CHAINED, *forms.DISJOINT)
}


def parse(source: Source) -> Parsed:
    reader = _Reader(source)
    parsed = to_rdf(reader.ontology())
    # No fact can be stated without a frame, so an individual's frame is not a statement of its own.
    parsed.implied += [(term, TYPE, forms.ENTITIES["NamedIndividual"]) for term in reader.individuals]
    return parsed


class _Reader(Expressions):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.individuals: dict[str, None] = {}

    def ontology(self) -> Ontology:
        while self.accept("Prefix:"):
            self.declare_prefix(self.take())
        ontology = Ontology(self.blanks, prefixes=self.prefixes, start=self.token.start)
        self._find_declarations()
        if self.accept("Ontology:"):
            while self.token.kind in ("iri", "word") and not self.at_keyword() and len(ontology.names) < 2:
                ontology.names.append(self.name())
        while self.token.kind != "end":
            ontology.axioms += [checked(axiom, self.source) for axiom in self._entry()]
        return ontology

    def _find_declarations(self) -> None:
        token = self.token
        while token.kind != "end":
            keyword, token = token.text, self.at(token.end)
            if keyword in ("DataProperty:", "Datatype:") and token.kind in ("iri", "word") and token.text[-1] != ":":
                (self.datatypes if keyword == "Datatype:" else self.data_properties).add(self.resolve(token))

    def _entry(self) -> list[Node]:
        start, keyword = self.token.start, self.token.text
        if self.accept("Import:"):
            return [Node("Import", [self.entity()], start=start)]
        if keyword == "Annotations:":
            return self.annotations()
        if self.accept(*FRAMES):
            return self._frame(FRAMES[keyword])
        if not self.accept("Rule:", *MISCELLANEOUS.values()):
            raise self.unexpected("a frame such as Class:, or a section that the frame before it can have")
        annotations = self.annotations()
        if keyword == "Rule:":
            body = [] if self.token.text == "->" else self.listed(self.atom)
            self.expect("->")
            head = [] if self.token.kind == "end" or self.at_keyword() else self.listed(self.atom)
            return [Node("DLSafeRule", [Node("Body", body), Node("Head", head)], annotations=annotations, start=start)]
        kinds = [kind for kind, word in MISCELLANEOUS.items() if word == keyword]
        args = self.listed(lambda: self._argument_of(kinds[0]))
        kind = kinds[-1] if any(argument.term in self.data_properties for argument in args) else kinds[0]
        return [Node(kind, args, annotations=annotations, start=start)]

    def _argument_of(self, kind: str) -> Node:
        """Whatever an axiom of this kind takes as its last argument."""
        sort = forms.AXIOMS[kind].split()[-1][0]
        if sort in "CR":
            return self.description("Data" if sort == "R" else "Object")
        return self.property() if sort == "P" else self.entity()

    def _frame(self, kind: str) -> list[Node]:
        start, annotations = self.token.start, self.annotations()
        # As in Protégé, a frame can be about an expression.
        subject = (
            self.description() if kind == "Class" else self.property() if kind == "ObjectProperty" else self.entity()
        )
        axioms = []
        if subject.term and is_iri(subject.term):
            if kind == "NamedIndividual" and not annotations:
                self.individuals[subject.term] = None
            else:
                axioms.append(Node("Declaration", [leaf(subject.term, kind)], annotations=annotations, start=start))
        others = _OTHER_SECTIONS.get(kind, ())
        while section := self.accept("Annotations:", *SECTIONS[kind], *others):
            first = True
            while first or self.accept(","):
                first, start, annotations = False, self.token.start, self.annotations()
                axiom = self._item(kind, section, leaf(subject.term, start=start) if subject.term else subject)
                axiom.start, axiom.annotations = start, annotations
                axioms.append(axiom)
        return axioms

    def _item(self, frame: str, section: str, subject: Node) -> Node:
        if kind := SECTIONS[frame].get(section):
            return Node(kind, [subject, self._argument_of(kind)])
        if section == "Annotations:":
            return Node("AnnotationAssertion", [self.entity(), subject, self.value()])
        if section == "Types:":
            return Node("ClassAssertion", [self.description(), subject])
        if section == "Facts:":
            negative, predicate, value = self.accept("not"), self.property(), self.value()
            family = "Data" if value.kind == "Literal" else "Object"
            return Node(f"{'Negative' if negative else ''}{family}PropertyAssertion", [predicate, subject, value])
        if section == "DisjointUnionOf:":
            return Node("DisjointUnion", [subject, *self.listed(self.description)])
        if section == "SubPropertyChain:":
            return Node("SubObjectPropertyOf", [Node("ObjectPropertyChain", self.listed(self.property, "o")), subject])
        if section == "HasKey:":
            keys = [self.property()]
            while self.accept(",") or (self.token.kind in ("iri", "word") and not self.at_keyword()):
                keys.append(self.property())
            typed = [leaf(key.term, "DataProperty") if key.term in self.data_properties else key for key in keys]
            return Node("HasKey", [subject, *typed])
        if (kind := self.token.text + frame) not in forms.CHARACTERISTICS:
            raise self.unexpected("a characteristic such as Functional")
        self.take()
        return Node(kind, [subject])


_OTHER_SECTIONS = {
    "Class": ("DisjointUnionOf:", "HasKey:"),
    "ObjectProperty": ("Characteristics:", "SubPropertyChain:"),
    "DataProperty": ("Characteristics:",),
    "NamedIndividual": ("Types:", "Facts:"),
}
