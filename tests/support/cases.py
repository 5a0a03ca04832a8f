"""Short ways to write cases, and to read their results."""

import re

EX = "http://example.org/"
PREFIX = f"PREFIX : <{EX}>\n"
HEADER = f"""@prefix : <{EX}> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""


def short(term):
    """The local name of an IRI, or the text of a literal."""
    text = term.n3() if hasattr(term, "n3") else term
    return text.split('"')[1] if text[0] == '"' else re.split("[#/]", text)[-1].rstrip(">")


def fact(triple):
    subject, predicate, value = map(short, triple)
    return f"{value}({subject})" if predicate == "type" else f"{predicate}({subject},{value})"


def change(repair):
    return " ".join(sorted(["+" + fact(t) for t in repair.added] + ["-" + fact(t) for t in repair.removed]))


def repairs(plan):
    return sorted(map(change, plan.repairs()))


def violations(report):
    found = report.to_dict()["violations"]
    return sorted(" ".join([v["rule"], *(short(v["bindings"][name]) for name in sorted(v["bindings"]))]) for v in found)


def clashes(report):
    return sorted(" ".join(sorted(map(fact, clash))) for clash in report.clashes)


def restriction(prop, kind, filler):
    return f"[ a owl:Restriction ; owl:onProperty {prop} ; owl:{kind} {filler} ]"
