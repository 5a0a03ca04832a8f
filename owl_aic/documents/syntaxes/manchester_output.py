"""Writing Manchester syntax. An edited file is written afresh."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Mapping

from owl_aic.documents.axioms import forms
from owl_aic.documents.axioms.forms import Node, leaf
from owl_aic.documents.axioms.from_rdf import from_rdf
from owl_aic.documents.axioms.to_rdf import Ontology, to_rdf
from owl_aic.documents.source import Source
from owl_aic.documents.syntaxes.manchester import FRAMES, MISCELLANEOUS, SECTIONS
from owl_aic.documents.syntaxes.manchester_expressions import FACET_TERMS, RESTRICTIONS, reads_as_built_in
from owl_aic.documents.syntaxes.names import Names, usable_prefixes
from owl_aic.documents.syntaxes.parsed import Parsed
from owl_aic.documents.syntaxes.patch import Patch
from owl_aic.documents.syntaxes.tokens import STRING, spelled
from owl_aic.documents.vocabulary import is_reserved
from owl_aic.model.errors import WriteError
from owl_aic.model.terms import Term, Triple, is_iri

_KEYWORDS = {kind: keyword for keyword, kind in FRAMES.items()}
_SECTIONS = {kind: (frame, section) for frame, kinds in SECTIONS.items() for section, kind in kinds.items()}
_RESTRICTIONS = {name: word for word, name in RESTRICTIONS.items()}
_FACETS = {term: word for word, term in FACET_TERMS.items()}
_Frame = tuple[str, str]  # its kind, and its subject as it is spelled


def edit(source: Source, parsed: Parsed, patch: Patch) -> str:
    individuals = [triple for triple in parsed.implied if triple[2] == forms.ENTITIES["NamedIndividual"]]
    annotations = {s for s, _, o in parsed.implied if o == forms.ENTITIES["AnnotationProperty"]}
    ontology = from_rdf(patch.applied(parsed.triples + individuals), annotations | patch.annotation_properties)
    patch.notices.append("Manchester syntax is written afresh: every axiom is kept, but not the comments or the layout")
    text = _Writer(ontology, parsed.prefixes, source.base).text(declare=False)
    return re.sub(rf"({STRING})|\n", lambda found: found[1] or source.newline, text, flags=re.DOTALL)


def write(
    triples: list[Triple], prefixes: Mapping[str, str], annotations: Collection[Term]
) -> tuple[str, list[Triple]]:
    ontology = from_rdf(triples, annotations)
    return _Writer(ontology, prefixes, None).text(declare=True), to_rdf(ontology).triples


class _Writer:
    """A frame declares its entity, so the declarations of new frames are added to the ontology."""

    def __init__(self, ontology: Ontology, prefixes: Mapping[str, str], base: str | None) -> None:
        self._ontology = ontology
        self._prefixes = usable_prefixes(prefixes)
        # A name that is only a prefix, or whose prefix has a capital, could be taken for a keyword.
        self._names = Names({p: iri for p, iri in self._prefixes.items() if not p[:1].isupper()}, base)
        self._frames: dict[_Frame, list[str]] = {}
        self._declarations: dict[_Frame, list[str]] = defaultdict(list)  # the annotations of each annotated one
        self._declared: dict[Term, str] = {}

    def text(self, *, declare: bool) -> str:
        """With `declare`, every entity gets a frame, as other tools need to tell the kinds of properties apart."""
        axioms = list(self._ontology.axioms)
        for axiom in axioms:
            if axiom.kind == "Declaration":
                entity = axiom.args[0]
                self._declared.setdefault(entity.term, entity.kind)
                self._frames[frame := (entity.kind, self._spell(entity))] = []
                self._declarations[frame] += [self._annotations(axiom)] if axiom.annotations else []
        for node in [node for axiom in axioms for node in axiom.walk()] if declare else []:
            if node.kind in forms.ENTITIES and not is_reserved(node.term):
                self._frame(node.kind, node)
        header = [f"Prefix: {prefix}: <{namespace}>" for prefix, namespace in self._prefixes.items()]
        header += ["", " ".join(["Ontology:", *map(self._names, self._ontology.names)])]
        others = []
        for axiom in axioms:
            if axiom.kind == "Import":
                header.append(f"Import: {self._spell(axiom.args[0])}")
            elif axiom.kind == "Annotation":
                header.append(f"Annotations: {self._spell(axiom)}")
            elif axiom.kind != "Declaration" and (entry := self._place(axiom)):
                others.append(entry)
        return "\n\n".join(["\n".join(header), *map(self._frame_text, self._frames), *others]) + "\n"

    def _frame_text(self, frame: _Frame) -> str:
        headings = [f"{_KEYWORDS[frame[0]]} {notes}{frame[1]}" for notes in self._declarations[frame] or [""]]
        return "\n    ".join(["\n".join(headings), *self._frames[frame]])

    def _frame(self, kind: str, subject: Node) -> list[str]:
        frame = kind, self._spell(subject)
        if frame not in self._frames:
            self._frames[frame] = []
            if subject.term and is_iri(subject.term):
                self._declared.setdefault(subject.term, kind)
                self._ontology.axioms.append(Node("Declaration", [leaf(subject.term, kind)]))
        return self._frames[frame]

    def _place(self, axiom: Node) -> str | None:
        """Put an axiom in its frame, or return its text if it stands outside any."""
        kind, args, notes = axiom.kind, axiom.args, self._annotations(axiom)
        if kind == "DLSafeRule":
            return f"Rule: {notes}{self._joined(args[0].args)} -> {self._joined(args[1].args)}"
        if kind in MISCELLANEOUS and (len(args) != 2 or (args[0].kind, self._spell(args[0])) not in self._frames):
            return f"{MISCELLANEOUS[kind]} {notes}{self._joined(args)}"
        frame, subject, section, text = self._section(axiom)
        self._frame(frame, subject).append(f"{section} {notes}{text}")
        return None

    def _section(self, axiom: Node) -> tuple[str, Node, str, str]:
        kind, args = axiom.kind, axiom.args
        if args[0].kind == "ObjectPropertyChain":
            return "ObjectProperty", args[1], "SubPropertyChain:", self._joined(args[0].args, " o ")
        if kind in _SECTIONS:
            return _SECTIONS[kind][0], args[0], _SECTIONS[kind][1], self._spell(args[1])
        if kind in forms.CHARACTERISTICS:
            frame = "DataProperty" if "Data" in kind else "ObjectProperty"
            return frame, args[0], "Characteristics:", kind.removesuffix(frame)
        if kind in ("DisjointUnion", "HasKey"):
            return "Class", args[0], "HasKey:" if kind == "HasKey" else "DisjointUnionOf:", self._joined(args[1:])
        if kind == "ClassAssertion":
            return "NamedIndividual", args[1], "Types:", self._spell(args[0])
        pair = self._joined(args[::2], " ")
        if kind == "AnnotationAssertion":
            return self._declared.get(args[1].term, "NamedIndividual"), args[1], "Annotations:", pair
        return "NamedIndividual", args[1], "Facts:", "not " * kind.startswith("Negative") + pair

    def _annotations(self, node: Node) -> str:
        return f"Annotations: {self._joined(node.annotations)} " if node.annotations else ""

    def _joined(self, nodes: list[Node], separator: str = ", ") -> str:
        return separator.join(map(self._spell, nodes))

    def _operand(self, node: Node) -> str:
        is_atomic = node.term or node.kind.endswith("OneOf") or node.kind in ("DatatypeRestriction", "ObjectInverseOf")
        return self._spell(node) if is_atomic else f"({self._spell(node)})"

    def _spell(self, node: Node) -> str:
        kind, args = node.kind, node.args
        if node.term:
            return node.term if kind == "Number" else "?" * (kind == "Variable") + spelled(node.term, self._names)
        if kind == "Annotation":
            return self._annotations(node) + self._joined(args, " ")
        if kind in ("SameIndividualAtom", "DifferentIndividualsAtom"):
            return f"{'SameAs' if kind.startswith('Same') else 'DifferentFrom'}({self._joined(args)})"
        if kind == "BuiltInAtom" and not reads_as_built_in(args[0].term, len(args) - 1):
            raise WriteError(f"Manchester syntax cannot tell the built-in {args[0].term} from a class or a property")
        if kind in forms.ATOMS:
            return f"{self._operand(args[0])}({self._joined(args[1:])})"
        if kind == "DatatypeRestriction":
            return f"{self._spell(args[0])}[{self._joined(args[1:])}]"
        if kind == "FacetRestriction":
            return f"{_FACETS.get(args[0].term) or self._spell(args[0])} {self._spell(args[1])}"
        name, operands = kind.removeprefix("Object").removeprefix("Data"), [self._operand(arg) for arg in args]
        if name in ("IntersectionOf", "UnionOf"):
            return (" and " if name == "IntersectionOf" else " or ").join(operands)
        if name == "OneOf":
            return "{" + ", ".join(operands) + "}"
        if name in ("ComplementOf", "InverseOf"):
            return f"not {operands[0]}" if name == "ComplementOf" else f"inverse ({operands[0]})"
        if name in forms.COUNTED:
            operands[:2] = operands[1::-1]
        return " ".join([operands[0], _RESTRICTIONS[name], *operands[1:]])
