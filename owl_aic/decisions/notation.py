"""Terms and facts as a decisions file spells them: in Turtle, or as `context:predicate(...)` outside an ontology.

What is recorded has full IRIs, so it means the same whatever becomes of the ontology's prefixes.
"""

from __future__ import annotations

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from owl_aic.contexts.values import shown, with_own_nulls
from owl_aic.language import lexicon
from owl_aic.language.lexicon import Name, NameForm
from owl_aic.language.source import Scanner
from owl_aic.language.vocabulary import Resolution, RuleNames, Vocabulary, nearest, suggestion
from owl_aic.model.facts import A, Fact, Relation, as_fact, as_triple, oriented
from owl_aic.model.terms import ABSOLUTE_IRI, SYMMETRIC, TYPE, Term, is_blank, is_iri, is_literal, local_name

_BLANK = re.compile(r"_:[^\s,()]*[^\s,().]")
_ATOM = re.compile(r"""([^\s:<"]+):(?=(?:<[^>]*>|'(?:[^'\\]|\\.)*'|[^\s(<']+)\s*\()""")
_IN_FULL = re.compile(rf"(<{ABSOLUTE_IRI.pattern}>) (?:a|(<{ABSOLUTE_IRI.pattern}>)) (<{ABSOLUTE_IRI.pattern}>)")
_NEAR = 0.7  # how alike an unknown name and a known one must be for the first to count as misspelt
_ROUNDS = 3


class Notation:
    """`prefixes` serve where the ontology lacks them. `facts` is called only if a blank node must be named."""

    def __init__(
        self, vocabulary: Vocabulary, prefixes: Mapping[str, str], facts: Callable[[], Iterable[Fact]]
    ) -> None:
        self.findings = Resolution(vocabulary, allow_unknown=True)
        self._vocabulary, self._facts = vocabulary, facts
        self._names = RuleNames(self.findings, {**prefixes, **vocabulary.prefixes})
        self.prefixes = self._names.prefixes

    def term(self, text: str, known: bool = False) -> Term:
        """Raises RuleError. With `known`, so does a prefixed name that is not the ontology's but is close to one."""
        scanner = Scanner(text)
        term = self._term(scanner, known)
        if not scanner.at_end:
            raise scanner.expected("the end of the term")
        return term

    def fact(self, text: str, known: bool = False) -> Fact:
        if plain := _IN_FULL.fullmatch(text):  # as thousands of recorded facts are, which the scanner is slow for
            return as_fact((plain[1], plain[2] or TYPE, plain[3]))
        scanner = Scanner(text)
        fact = self._atom(scanner, known) if scanner.peek(_ATOM) else self._triple(scanner, known)
        scanner.accept(".")
        if not scanner.at_end:
            raise scanner.expected("the end of the fact")
        return fact

    def written_term(self, term: Term) -> str:
        return self._lasting_labels.get(term, term) if is_blank(term) else term

    def written_fact(self, fact: Fact) -> str:
        relation, row = fact
        if relation.context == A:
            subject, predicate, value = map(self.written_term, as_triple(fact))
            return f"{subject} {'a' if predicate == TYPE else predicate} {value}"
        plain = is_iri(relation.name) or lexicon.WORD.fullmatch(relation.name)
        name = relation.name if plain else Name(NameForm.LABEL, relation.name)
        return f"{relation.context}:{name}({', '.join(self.written_term(shown(term)) for term in row)})"

    def _term(self, scanner: Scanner, known: bool) -> Term:
        if blank := scanner.take(_BLANK):
            return self._nodes.get(blank[0], blank[0])
        if name := lexicon.read_iri(scanner):
            term = self._names.term(name)
            if known and name.form is NameForm.PREFIXED:
                self._check_spelling(term, name)
            return term
        if constant := lexicon.read_constant(scanner, '"', "'"):
            return self._names.literal(constant)
        raise scanner.expected('a term as in Turtle: :name, <IRI>, a number, or "text" in quotes of its own')

    def _triple(self, scanner: Scanner, known: bool) -> Fact:
        subject = self._term(scanner, known)
        predicate = TYPE if scanner.keyword("a") else self._term(scanner, known)
        value = self._term(scanner, known)
        if is_literal(subject) or not is_iri(predicate) or (predicate == TYPE and not is_iri(value)):
            raise scanner.since(0).error("a fact is an individual, then a property and its value, or `a` and a class")
        return as_fact((subject, predicate, self._vocabulary.pick(value)))

    def _atom(self, scanner: Scanner, known: bool) -> Fact:
        found = scanner.take(_ATOM)
        assert found
        context, contexts = found[1], self._vocabulary.contexts
        names = [*contexts, *(f"{name}.{A}" for name in self._vocabulary.ontologies)]
        if context not in names:
            raise scanner.error(f"there is no context `{context}`{suggestion(context, names)}")
        name = lexicon.read_name(scanner, "a predicate")
        scanner.expect("(")
        args = () if scanner.sees(")") else scanner.separated(lambda: self._term(scanner, known), ",")
        scanner.expect(")", "`,` or `)`")
        row = tuple(map(self._vocabulary.pick, args))
        if context not in contexts:
            return oriented((Relation(context, self._names.term(name), len(row)), row))
        arities = contexts[context].arities
        if known and arities is not None and name.text not in arities:
            raise name.span.error(f"the context {context} has no `{name.text}`{suggestion(name.text, arities)}")
        relation = Relation(context, name.text, len(row))
        return relation, with_own_nulls(relation, row)

    def _check_spelling(self, term: Term, name: Name) -> None:
        """An unknown name may also be that of something deleted since, which is no mistake."""
        if term == TYPE or self.findings.kinds(term):
            return
        if near := nearest(local_name(term), self.findings.by_local_name, _NEAR):
            meant = self._names.show(min(self.findings.by_local_name[near]))
            raise name.span.error(f"the ontology never mentions {name}; did you mean {meant}?")

    @cached_property
    def _lasting_labels(self) -> dict[Term, Term]:
        return lasting_labels(self._facts())

    @cached_property
    def _nodes(self) -> dict[Term, Term]:
        return {label: node for node, label in self._lasting_labels.items()}


def lasting_labels(facts: Iterable[Fact]) -> dict[Term, Term]:
    """For each blank node a label made of what is said about it, since the file's own depend on its order."""
    around: dict[Term, list[Fact]] = defaultdict(list)
    for fact in facts:
        for term in filter(is_blank, fact[1]):
            if shown(term) == term:  # a NULL is named after its cell already
                around[term].append(fact)
    digests = dict.fromkeys(around, "")
    for _ in range(_ROUNDS):  # each round takes in the blank nodes one step further away
        digests = {node: _digest(node, its_facts, digests) for node, its_facts in around.items()}
    labels: dict[Term, Term] = {}
    seen: Counter[str] = Counter()
    for node in sorted(digests):
        digest = digests[node]
        seen[digest] += 1
        labels[node] = f"_:{digest}-{seen[digest]}"
    return labels


def _digest(node: Term, facts: Iterable[Fact], digests: Mapping[Term, str]) -> str:
    said = []
    for relation, row in facts:
        terms = ["itself" if term == node else digests.get(term, term) for term in row]
        said.append((relation.name, sorted(terms) if relation.name in SYMMETRIC else terms))
    return hashlib.sha256(repr(sorted(said)).encode()).hexdigest()[:12]
