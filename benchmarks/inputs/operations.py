"""The operation that closing.aic calls."""

from rdflib import Namespace
from rdflib.term import Node

from owl_aic import Change, Ontology, operation

C = Namespace("http://example.org/campus#")
FEWEST_STUDENTS = 5


@operation
def redistribute(ontology: Ontology, course: Node) -> Change:
    """Close a course, and move its students to the smallest one of its department that stays open."""
    facts = ontology.asserted
    offered = facts.subjects(C.offeredBy, facts.value(course, C.offeredBy))
    sizes = [(len(list(facts.subjects(C.takesCourse, other))), other) for other in offered]
    _, target = min(entry for entry in sizes if entry[0] >= FEWEST_STUDENTS)
    students = list(facts.subjects(C.takesCourse, course))
    return Change(
        remove=[*facts.triples((course, None, None)), *((student, C.takesCourse, course) for student in students)],
        add=[(student, C.takesCourse, target) for student in students],
    )
