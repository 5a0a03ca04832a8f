"""Random edits of generated documents. pyoxigraph, reading strictly, judges the RDF syntaxes."""

import json
import random
import re

import pyoxigraph
import pytest

from owl_aic.documents import SYNTAXES, edit, read, serialize, statements
from owl_aic.documents.renaming import renamed
from owl_aic.documents.syntaxes import rdfxml_output
from owl_aic.documents.syntaxes.parsed import spelled_out
from owl_aic.model.errors import InputError
from owl_aic.model.terms import DIFFERENT_FROM, OWL, RDF, SAME_AS, TYPE, XSD, is_blank, literal

SEEDS = 60
NAMES = ["a", "b", "c", "d", "é"]
FORMATS = {
    "turtle": pyoxigraph.RdfFormat.TURTLE,
    "ntriples": pyoxigraph.RdfFormat.N_TRIPLES,
    "rdfxml": pyoxigraph.RdfFormat.RDF_XML,
    "jsonld": pyoxigraph.RdfFormat.JSON_LD,
    "trig": pyoxigraph.RdfFormat.TRIG,
    "nquads": pyoxigraph.RdfFormat.N_QUADS,
}


class Generator:
    """Writes documents in every style that a syntax allows. Each comment is numbered."""

    def __init__(self, seed, reifies=False):
        self.random = random.Random(seed)
        self.pick = lambda *options: self.random.choice(options)
        self.newline = self.pick("\n", "\r\n")
        self.comments = 0
        self.reifies = reifies

    def some(self, make, least=1, most=3):
        return [make() for _ in range(self.random.randint(least, most))]

    def name(self):
        return self.pick(*NAMES)

    def comment(self, start="# ", end=""):
        self.comments += 1
        return f"{start}note{self.comments} ; . [{end}"

    def gap(self):
        return self.pick(" ", " ", " ", self.newline + "  ", self.newline, f" {self.comment()}{self.newline}\t")

    def turtle(self):
        prefix = self.pick("@prefix : <http://e/> .", "PREFIX : <http://e/>")
        return self.newline.join([prefix, *self.some(self.statement, 1, 5)]) + self.pick("", self.newline)

    def trig(self):
        def graph():
            name = self.pick("", ":g ", "GRAPH :h", "_:g")
            inside = self.newline.join(self.some(self.statement))
            return f"{name}{{{self.gap()}{inside.removesuffix(self.pick('', '.'))}{self.pick('', self.gap())}}}"

        return self.newline.join(["PREFIX : <http://e/>", *self.some(self.statement, 0, 1), *self.some(graph)])

    def nquads(self):
        return self.ntriples(["", "", " <http://e/g>", " _:g"]) + self.newline + "_:x <http://e/p> _:x <http://e/g> ."

    def jsonld(self):
        context = {"e": "http://e/", "id": "@id", "kind": "@type", "C": "e:C", "q": "e:q"}
        context |= {"p": {"@id": "e:p", "@type": "@id"}, "of": self.pick({"@reverse": "e:r"}, "e:r")}
        context |= {"says": {"@id": "e:s", "@container": "@language"}, **self.pick({}, {"@language": "de"})}
        nodes = self.some(lambda: self.json_node(1))
        named = {"id": "e:g", "@graph": self.some(lambda: self.json_node(1))}
        body = self.pick({"@graph": nodes}, {"@graph": [*nodes, named]}, nodes[0])
        return json.dumps({"@context": context, **body}, indent=self.pick(None, 2)).replace("\n", self.newline)

    def json_node(self, depth):
        def value():
            nested = self.json_node(depth + 1) if depth < 3 else {}
            return self.pick(1, True, "text", {"@value": "1", "@type": "e:t"}, {"id": f"e:{self.name()}"}, nested)

        members = {
            "kind": self.pick("C", ["C", "e:D"]),
            "p": self.pick(f"e:{self.name()}", [f"e:{name}" for name in self.some(self.name)], "_:x"),
            "q": self.pick(value(), self.some(value, 0)),
            "of": {"id": f"e:{self.name()}"},
            "says": {"en": "one", "fr": ["un", "une"]},
        }
        identity = self.pick({}, *[{"id": f"e:{self.name()}"}] * 3)
        return identity | dict(self.random.sample(sorted(members.items()), self.random.randint(1, 3)))

    def statement(self):
        subject = self.pick(*[lambda: f":{self.name()}"] * 5, lambda: "_:x", lambda: "[]", self.bracket, self.members)()
        if self.reifies and self.pick(True, False, False):
            subject = self.pick("<< :a :p :b >>", "<< << :a :p 1 >> :q [] ~ :r >>")
        alone = subject[0] == "[" and subject != "[]" and self.pick(True, False)
        return subject + self.gap() + ("" if alone else self.pairs(1)) + self.pick(".", self.gap() + ".")

    def pairs(self, depth):
        def pair():
            objects = self.some(lambda: self.annotated(depth), 1, self.pick(1, 1, 3))
            gap = self.pick("", self.gap()) if objects[0][0] in "[(<\"'" else self.gap()
            return self.pick("a", ":p", ":q", "<http://e/r>") + gap + self.mark(",").join(objects)

        return self.mark(";").join(self.some(pair)) + self.pick("", "", "", " ;", ";;")

    def annotated(self, depth):
        if not self.reifies or depth > 2 or self.pick(True, False):
            return self.value(depth)
        block = f"{{|{self.gap()}{self.pairs(depth + 1)}{self.gap()}|}}"
        inside = f":{self.name()} :p {self.pick(':a', '1', '_:x', '[]', '<<( :a :p :b )>>')}"
        annotation = self.pick(block, f"~ :r {block}", "~", "~ _:x", f"~{block} ~ :a")
        return self.pick(*[f"{self.value(depth)} {annotation}"] * 3, f"<< {inside} >>", f"<<( {inside} )>>")

    def mark(self, mark):
        return self.pick("", " ", self.gap()) + mark + self.pick("", self.gap(), self.gap())

    def bracket(self, depth=1):
        return f"[{self.pick('', self.gap())}{self.pairs(depth + 1)}{self.pick('', self.gap())}]"

    def members(self, depth=1):
        return f"({self.gap().join(self.some(lambda: self.value(depth + 1), 0))})"

    def value(self, depth):
        if depth < 3 and self.random.random() < 0.3:
            return self.pick(self.bracket, self.bracket, self.members, lambda _: "[]")(depth)
        literals = ["1", "01", "1.50", "1e3", "true", '"a;b"', "'#'@en", '"""x\n"y" ."""', '"1"^^:t', '"\\""']
        return self.pick(f":{self.name()}", f"<http://e/{self.name()}>", "_:x", ":a.b", self.pick(*literals))

    def ntriples(self, graphs=("",)):
        def line():
            value = self.pick(f"<http://e/{self.name()}>", "_:x", '"a # b ."@en', f'"01"^^<{XSD}int>', '"\\u00E9"')
            space = self.pick(" ", "\t")
            triple = space.join(
                [self.pick(f"<http://e/{self.name()}>", "_:x"), f"<http://e/{self.pick(*'pq')}>", value]
            )
            triple += self.pick(*graphs)
            return triple + self.pick(" .", ".", f" . {self.comment()}", f" .{self.newline}{self.comment()}")

        return self.newline.join(self.some(line, 1, 8)) + self.pick("", self.newline)

    def xml_gap(self):
        return self.pick("", self.newline + "  ", self.newline + "  ")

    def rdfxml(self):
        nodes = self.some(lambda: self.node(1) + self.pick("", self.comment("<!-- ", " -->")), 1, 4)
        namespaces = f'xmlns:rdf="{RDF}" xmlns:e="http://e/" xml:base="http://e/"' + self.pick("", ' xml:lang="de"')
        return f"<rdf:RDF {namespaces}>{self.xml_gap()}{self.xml_gap().join(nodes)}{self.xml_gap()}</rdf:RDF>"

    def element(self, tag, attributes, children):
        if not children and self.pick(True, False):
            return f"<{tag}{attributes}/>"
        return f"<{tag}{attributes}>" + "".join(self.xml_gap() + child for child in children) + f"</{tag}>"

    def node(self, depth):
        identity = self.pick(
            f' rdf:about="{self.name()}"', f" rdf:about='http://e/{self.name()}'", ' rdf:nodeID="x"', ""
        )
        attributes = identity + self.pick("", "", ' e:q="v"', ' rdf:type="D"', ' xml:lang="en"')
        children = self.some(lambda: self.property(depth), 0, 3 if depth < 3 else 0)
        return self.element(self.pick("rdf:Description", "e:C", "e:D"), attributes, children)

    def property(self, depth):
        tag, extra = self.pick(("e:p", ""), ("e:q", ""), ("f:r", ' xmlns:f="http://e/"'), ("rdf:li", ""))
        extra += self.pick(*[""] * 8, ' xml:lang="fr"', f' rdf:ID="s{self.random.randrange(10**9)}"')
        return self.pick(
            lambda: f'<{tag}{extra} rdf:resource="{self.name()}"/>',
            lambda: f'<{tag}{extra} rdf:resource="{self.name()}" e:q="w"/>',
            lambda: f'<{tag}{extra} e:q="w"/>',
            lambda: f"<{tag}{extra}>é &amp; b</{tag}>",
            lambda: f'<{tag}{extra} rdf:datatype="{XSD}int">01</{tag}>',
            lambda: self.element(tag, extra, [self.node(depth + 1)]),
            lambda: self.element(tag, extra, [self.node(depth + 1)]),
            lambda: self.element(
                tag,
                extra + ' rdf:parseType="Resource"',
                self.some(lambda: self.property(depth + 1), 0, 3 - depth if depth < 3 else 0),
            ),
            lambda: self.element(
                tag, extra + ' rdf:parseType="Collection"', self.some(lambda: self.node(depth + 1), 0)
            ),
        )()

    def functional(self):
        def axiom():
            one, other, third = (self.pick(*[f":{name}" for name in NAMES], "_:x") for _ in range(3))
            note = self.pick("", "", 'Annotation(:n "why") ', 'Annotation(Annotation(:n :a) :n "deep") ')
            same = " ".join(":" + name for name in self.random.sample(NAMES, self.pick(2, 3, 5)))
            return self.pick(
                f"ClassAssertion({note}:C {one})",
                f"ObjectPropertyAssertion({note}:p {one} {other})",
                f"ObjectPropertyAssertion({note}ObjectInverseOf(:p){self.gap()}{one} {other})",
                f'DataPropertyAssertion({note}:q {one} "01"^^xsd:int)',
                f'AnnotationAssertion({note}rdfs:label {one} "a (\\"b\\")"@en)',
                f"SameIndividual({note}{same})",
                f"DifferentIndividuals({note}{one} {other} {self.pick('', third)})",
                f"SubClassOf({note}:C ObjectUnionOf(ObjectOneOf({one} {other}) ObjectHasValue(:p {third})))",
            )

        axioms = "".join(self.pick(self.newline, self.gap()) + text for text in self.some(axiom, 0, 8))
        return f"Prefix(:=<http://e/>) Ontology(<http://e/o>{axioms}{self.pick('', self.newline)})"

    def document(self, syntax, saved):
        if hasattr(self, syntax):
            return read(saved(getattr(self, syntax)()))
        origin = self.document("functional", saved)
        return read(saved(serialize(origin.triples, syntax, {"e": "http://e/"}).replace("\n", self.newline)))

    def change(self, document):
        triples, is_rdf = document.triples, document.syntax in FORMATS
        stated = [t for t in triples if is_rdf or is_assertion(t)]
        nodes = [f"<http://e/{name}>" for name in (*NAMES, "new")] + ["_:x"]
        nodes += sorted({term for triple in triples for term in triple if is_blank(term) and is_rdf})

        def fact():
            text = literal(self.pick("1", 'a "<&\\\n\r', "ü"), *self.pick((), (XSD + "integer",), (None, "en")))
            ends = [("<http://e/p>", self.pick(*nodes)), ("<http://e/q>", text), (TYPE, "<http://e/E>")]
            return self.pick(*nodes), *self.pick(*ends, (SAME_AS, "<http://e/other>"))

        return self.some(fact, 0, 4), self.random.sample(stated, self.random.randint(0, len(stated)) // self.pick(1, 3))


def is_assertion(triple):
    subject, predicate, value = triple
    is_fact = predicate in (SAME_AS, DIFFERENT_FROM) or OWL not in predicate + value
    return is_fact and not subject.startswith("_:anon") and not value.startswith("_:anon")


def canonical(triples):
    text = "".join(" ".join(triple) + " .\n" for triple in triples)
    dataset = pyoxigraph.Dataset(pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES))
    algorithms = pyoxigraph.CanonicalizationAlgorithm
    dataset.canonicalize(getattr(algorithms, "RDFC_1_0", algorithms.UNSTABLE))  # the first is not in every version
    return set(map(str, dataset))


def reread(text, document, saved):
    if document.syntax in FORMATS:
        text = text.replace('xml:lang=""', f'rdf:datatype="{XSD}string"')  # valid, but pyoxigraph refuses it
        quads = pyoxigraph.parse(text, FORMATS[document.syntax], base_iri=document.source.base)
        return [tuple(map(str, quad.triple)) for quad in quads]
    return read(saved(text)).parsed.triples


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_an_edit_gives_the_input_plus_the_change(syntax, saved, monkeypatch):
    monkeypatch.setattr(rdfxml_output, "_EXAMPLES", 0)  # or these short files would be read again whole
    for seed in range(SEEDS):
        generator = Generator(seed)
        document = generator.document(syntax, saved)
        assert document.syntax == syntax
        add, remove = generator.change(document)
        result = edit(document, add, remove)
        assert not result.notices, seed
        gone = statements(document.triples, remove)
        kept = [triple for triple in document.parsed.triples if triple not in gone]
        expected = kept + [fact for fact in add if not statements(kept, [fact])]
        assert canonical(reread(result.new_text, document, saved)) == canonical(expected), seed
        if syntax != "functional":  # where a comment can be inside the axiom that goes
            assert sorted(re.findall(r"note\d+", result.new_text)) == sorted(re.findall(r"note\d+", result.old_text)), (
                seed
            )


@pytest.mark.parametrize("syntax", ["turtle", "trig"])
def test_an_edit_keeps_what_is_said_about_triples(syntax, saved):
    for seed in range(SEEDS):
        generator = Generator(seed, reifies=True)
        document = generator.document(syntax, saved)
        add, remove = generator.change(document)
        quoted = document.parsed.blanks.quoted
        add = [fact for fact in add if quoted.keys().isdisjoint(fact)]
        gone = statements(document.triples, remove)
        kept = [triple for triple in document.triples if triple not in gone]
        expected = [(s, p, spelled_out(o, quoted)) for s, p, o in kept + [f for f in add if not statements(kept, [f])]]
        for to in (None, "nquads", "trig"):
            text = edit(document, add, remove, to=to).new_text
            quads = pyoxigraph.parse(text, FORMATS[to or syntax])
            found = [
                tuple(f"<<( {t} )>>" if isinstance(t, pyoxigraph.Triple) else str(t) for t in q.triple) for q in quads
            ]
            assert canonical(found) == canonical(expected), seed


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_renaming_reaches_every_mention(syntax, saved):
    names = {"<http://e/a>": "<http://e/b>", "<http://e/c>": "<http://e/b>", "_:x": "<http://e/d>"}
    for seed in range(SEEDS):
        generator = Generator(seed)
        document = generator.document(syntax, saved)
        result = edit(document, *generator.change(document), rename=names)
        triples = reread(result.new_text, document, saved)
        assert not renamed(triples, names), seed
        assert not [s for s, p, o in triples if p == SAME_AS and s == o], seed


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_damaged_text_is_refused_or_can_be_edited(syntax, saved):
    outcomes = set()
    for seed in range(SEEDS * 2):
        generator = Generator(seed)
        text = generator.document(syntax, saved).source.text
        start, other = (generator.random.randrange(len(text)) for _ in range(2))
        inserted = generator.pick("", text[other : other + 6], generator.pick(*"<>\"'()[]{}\\#:.;, &@^_1\n"))
        try:
            document = read(saved(text[:start] + inserted + text[start + generator.pick(0, 1, 5) :]))
        except InputError as error:
            assert error.file, seed
            outcomes.add("refused")
            continue
        fact = ("<http://e/a>", TYPE, "<http://e/New>")
        if not document.warnings:
            assert fact in read(saved(edit(document, [fact], []).data)).triples, seed
            outcomes.add("edited")
    assert outcomes == {"refused", "edited"}
