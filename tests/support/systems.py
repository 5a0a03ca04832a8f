"""Small systems, and their results in short form."""

import sqlite3
from contextlib import closing
from itertools import count

import rdflib

import owl_aic
from owl_aic.loading.job import Job
from owl_aic.loading.options import Options
from owl_aic.model.facts import NO_CHANGE, Relation
from tests.support.cases import HEADER, PREFIX

ID = "http://example.org/{}"

_numbers = count()


def rules(text):
    return owl_aic.parse_rules(PREFIX + text)


def database(folder, sql, **settings):
    path = folder / f"{next(_numbers)}.db"
    execute(path, "PRAGMA synchronous = OFF; " + sql)
    return owl_aic.Database(path, **settings)


def execute(path, sql):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(sql)


def select(path, sql):
    with closing(sqlite3.connect(path)) as connection:
        return sorted(connection.execute(sql), key=repr)


def program(text=""):
    return owl_aic.Program(text=text)


def ontology(turtle):
    return rdflib.Graph().parse(data=HEADER + turtle, format="turtle")


def system(bridges="", domains=(), **contexts):
    return owl_aic.System(contexts, bridges=rules(bridges), domains=dict(domains))


def short(term):
    return str(term).rpartition("#")[2].replace("http://example.org/", "").replace("urn:owl-aic:", "")


def fact(terms):
    """`db:p(a,1)` for a row, and `C(a)` or `p(a,b)` for a triple."""
    first, *rest = map(short, terms)
    if str(terms[0]).startswith("http"):
        first, rest = (rest[1], [first]) if terms[1] == rdflib.RDF.type else (rest[0], [first, rest[1]])
    return f"{first.replace('<', '').replace('>', '')}({','.join(rest)})"


def change(repair):
    return " ".join(sorted([*("+" + fact(f) for f in repair.added), *("-" + fact(f) for f in repair.removed)]))


def repairs(source, text, **options):
    return sorted(map(change, owl_aic.repair(source, rules(text), **options).repairs()))


def violations(source, text, **options):
    found = owl_aic.check(source, rules(text), **options)
    assert found.status != "undecided", found.error
    return sorted(" ".join([v.rule, *map(short, v.bindings.values())]) for v in found.violations)


def clashes(source, text="", **options):
    return sorted(sorted(map(fact, clash)) for clash in owl_aic.check(source, rules(text), **options).clashes)


def is_fast(source, text):
    return Job(source, rules(text), Options()).problem.system.support(()) is not None


def equilibria(source, *predicates):
    """Each equilibrium, as its beliefs in these unary predicates: `view:r(a) view:r(b)`."""
    relations = [Relation(*predicate.split(":"), 1) for predicate in predicates]
    found = Job(source, None, Options(direct=True)).problem.system.equilibria(NO_CHANGE)
    return sorted(
        " ".join(sorted(f"{r.context}:{r.name}({row[0][1:-1]})" for r in relations for row in beliefs.rows(r)))
        for beliefs in found
    )
