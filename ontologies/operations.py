"""The operations that university.aic calls. Each reads the input ontology, and says what to change in its A-Box."""

from rdflib import RDF, Namespace
from rdflib.term import Node

from owl_aic import Change, Ontology, operation

U = Namespace("http://example.org/university#")
ENROLMENTS = (U.enrolledIn, U.webEnrolledIn)
FEWEST_STUDENTS = 3  # as in the rule course_size


@operation
def redistribute(ontology: Ontology, course: Node) -> Change:
    """Close a course, and move its students to the smallest one that stays open."""
    facts = ontology.asserted
    closed = [*facts.triples((course, None, None)), *facts.triples((None, None, course))]
    target = smallest_open_course(ontology)
    newcomers = students_of(ontology, course) - students_of(ontology, target)
    moved = [(student, how, target) for student, how, _ in closed if how in ENROLMENTS and student in newcomers]
    return Change(remove=closed, add=moved)


@operation
def enroll(ontology: Ontology, student: Node) -> Change:
    """Put a student in the smallest open course: on the web, if there is an address to write to."""
    how = U.webEnrolledIn if (student, U.hasEmail, None) in ontology.asserted else U.enrolledIn
    return Change(add=[(student, how, smallest_open_course(ontology))])


@operation
def unregister(ontology: Ontology, student: Node) -> Change:
    """Take a student off the web, but not out of any course."""
    courses = list(ontology.asserted.objects(student, U.webEnrolledIn))
    return Change(
        remove=[(student, U.webEnrolledIn, course) for course in courses],
        add=[(student, U.enrolledIn, course) for course in courses],
    )


@operation
def webEnroll(ontology: Ontology, student: Node, course: Node) -> Change:
    """Move a student to the web version of a course."""
    on_paper = ontology.asserted.triples((student, U.enrolledIn, course))
    return Change(remove=list(on_paper), add=[(student, U.webEnrolledIn, course)])


def students_of(ontology: Ontology, course: Node) -> set[Node]:
    return {student for how in ENROLMENTS for student in ontology.asserted.subjects(how, course)}


def smallest_open_course(ontology: Ontology) -> Node:
    """With no course open, there is still independent study, which has no least size."""
    sizes = {course: len(students_of(ontology, course)) for course in ontology.asserted.subjects(RDF.type, U.Course)}
    staying = [course for course, size in sizes.items() if size >= FEWEST_STUDENTS]
    return min(staying, key=lambda course: (sizes[course], str(course)), default=U.independent_study)
