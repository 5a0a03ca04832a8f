"""Shapes and data from text or at random, and pySHACL as a second opinion on them."""

from collections import Counter

import rdflib
from pyshacl import validate
from rdflib import SH, BNode, Graph

import owl_aic

PREFIXES = """\
@prefix : <http://example.org/> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
_FIELDS = (SH.focusNode, SH.resultPath, SH.value, SH.sourceConstraintComponent, SH.resultSeverity)


class Pair:
    """A file of data and a file of shapes."""

    def __init__(self, folder, data, shapes):
        self.data, self.shapes = folder / "data.ttl", folder / "shapes.ttl"
        self.data.write_text(PREFIXES + data, encoding="utf-8")
        self.shapes.write_text(PREFIXES + shapes, encoding="utf-8")

    def check(self, rules=None, **options):
        return owl_aic.check(self.data, rules, shapes=self.shapes, **options)

    def repair(self, rules=None, **options):
        return owl_aic.repair(self.data, rules, shapes=self.shapes, **options)

    def found(self, rules=None, **options):
        """The focus node and the component of each result, in short."""
        results = (each["shacl"] for each in self.check(rules, **options).to_dict()["violations"])
        return sorted((_short(r["focus"]), r["component"].split("#")[-1].partition("Constraint")[0]) for r in results)


def _short(term):
    term = term.replace("http://www.w3.org/2001/XMLSchema#", "").replace("http://example.org/", "")
    return "a" if term.endswith("#type>") else term.replace("<", "").replace(">", "")


def changes(repair):
    """What a repair does, as the lines of a diff."""
    signed = (("+", repair.added), ("-", repair.removed))
    return sorted(sign + " ".join(_short(node.n3()) for node in triple) for sign, some in signed for triple in some)


def graph_of(text):
    normalising, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
    try:
        return Graph().parse(data=text, format="turtle")
    finally:
        rdflib.NORMALIZE_LITERALS = normalising


def pyshacl_report(data, shapes):
    normalising = rdflib.NORMALIZE_LITERALS  # pySHACL changes it
    try:
        return validate(data, shacl_graph=shapes, inference="none")[1]
    finally:
        rdflib.NORMALIZE_LITERALS = normalising


def results_in(report):
    def shown(node):
        return "[]" if isinstance(node, BNode) else node and node.n3()

    results = report.objects(None, SH.result)
    return Counter(tuple(str(shown(report.value(each, field))) for field in _FIELDS) for each in results)


NODES = [":a", ":b", ":c", ":d"]
CLASSES = [":A", ":B", ":C"]
PROPERTIES = [":p", ":q", ":r"]
LITERALS = [
    "1",
    "2",
    "30",
    '"1"',
    '"ab"',
    '"ab"@en',
    '"cd"@en',
    '"ab"@de-at',
    '"x"^^xsd:integer',
    '"http://example.org/a"',
]


def random_data(rng, size=9):
    lines = [":B rdfs:subClassOf :A ."]
    lines += [f"{rng.choice(NODES)} a {rng.choice(CLASSES)} ." for _ in range(4)]
    for _ in range(size):
        value = rng.choice(rng.choice([NODES, LITERALS]))
        lines.append(f"{rng.choice(NODES)} {rng.choice(PROPERTIES)} {value} .")
    return "\n".join(lines)


def random_shapes(rng):
    def target():
        kind, names = rng.choice(
            [
                ("Class", CLASSES),
                ("Class", CLASSES),
                ("Node", NODES),
                ("SubjectsOf", PROPERTIES),
                ("ObjectsOf", PROPERTIES),
            ]
        )
        return f"sh:target{kind} {rng.choice(names)}"

    shapes = ([target() for _ in range(rng.randint(1, 2))] + _constraints(rng, 2, False) for _ in range(2))
    return "\n".join(f":S{number} {' ; '.join(parts)} ." for number, parts in enumerate(shapes))


def _path(rng, depth):
    if not depth or rng.random() < 0.6:
        return rng.choice(PROPERTIES)
    one, other = _path(rng, depth - 1), _path(rng, depth - 1)
    repeated = f"[ sh:{rng.choice(['zeroOrMore', 'oneOrMore', 'zeroOrOne'])}Path {one} ]"
    inverse = f"[ sh:inversePath {rng.choice(PROPERTIES)} ]"  # pySHACL does not turn a sequence round
    return rng.choice([f"( {one} {other} )", f"[ sh:alternativePath ( {one} {other} ) ]", inverse, repeated])


def _shape(rng, depth, has_path):
    path = [f"sh:path {_path(rng, 2)}"] if has_path else []
    return f"[ {' ; '.join(path + _constraints(rng, depth, has_path))} ]"


def _constraints(rng, depth, has_path):
    def inner(is_property=None):
        return _shape(rng, depth - 1, rng.random() < 0.3 if is_property is None else is_property)

    values = NODES + LITERALS[:6]
    makers = [
        lambda: f"sh:class {rng.choice(CLASSES)}",
        lambda: f"sh:datatype {rng.choice(['xsd:integer', 'xsd:string', 'rdf:langString'])}",
        lambda: f"sh:nodeKind sh:{rng.choice(['IRI', 'Literal', 'BlankNodeOrIRI'])}",
        lambda: f"sh:{rng.choice(['min', 'max'])}Length 2",
        lambda: f'sh:pattern "{rng.choice(["^a", "[0-9]$", "b"])}"',
        lambda: f'sh:languageIn ( "{rng.choice(["en", "de"])}" )',
        lambda: f"sh:{rng.choice(['equals', 'disjoint'])} {rng.choice(PROPERTIES)}",
        lambda: f"sh:hasValue {rng.choice(values)}",
        lambda: f"sh:in ( {' '.join(rng.sample(values, 5))} )",
        lambda: "sh:closed true ; sh:ignoredProperties ( rdf:type :p )",
    ]
    if has_path:
        makers += [lambda: f"sh:minCount {rng.randint(1, 2)}", lambda: f"sh:maxCount {rng.randint(0, 2)}"]
        makers.append(lambda: "sh:uniqueLang true")
    if depth:
        makers += [lambda: f"sh:not {inner()}", lambda: f"sh:node {inner(False)}"]
        makers += [lambda word=word: f"sh:{word} ( {inner()} {inner()} )" for word in ("and", "or", "xone")]
        makers += [lambda: f"sh:property {inner(True)}" for _ in range(2 if has_path else 25)]
    if depth and has_path:
        makers.append(
            lambda: f"sh:qualifiedValueShape {inner(False)} ; sh:qualified{rng.choice(['Min', 'Max'])}Count 1"
        )
    return [make() for make in rng.sample(makers, rng.randint(1, 2))]
