"""Seeded universities in the style of LUBM, with faults that touch different people and so are independent."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

import pyoxigraph

from benchmarks.answers import Answer

INPUTS = Path(__file__).parent / "inputs"
RULES, CLOSING_RULES, OPERATIONS = INPUTS / "campus.aic", INPUTS / "closing.aic", INPUTS / "operations.py"
NAMESPACE = "http://example.org/campus#"

# For each kind of fault, named as its rule: the violations and the repairs that one of them has. Each costs 1.
FAULTS = {
    "shared_email": (2, 3),
    "unregistered": (1, 2),
    "redundant_type": (1, 1),
    "outside_advisor": (1, 2),
    "unnamed_employer": (1, 1),
}
_RANKS = ("FullProfessor", "AssociateProfessor", "AssistantProfessor", "Lecturer")
_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"

_Item = TypeVar("_Item")


class Campus(NamedTuple):
    data: Path
    schema: Path
    answer: Answer


def write(
    folder: Path,
    *,
    universities: int = 1,
    departments: int = 16,
    faculty: int = 36,
    faults: int = 250,
    small_courses: int = 0,
    seed: int = 0,
    name: str = "data.nt",
) -> Campus:
    """Write the data and `schema.owl`. By default a university has about 100,000 triples.

    Each has `faults` of every kind, which `RULES` finds, and `small_courses`, which `CLOSING_RULES` finds.
    """
    if departments < 2 or faculty < 2:
        raise ValueError("a university needs two departments, and each of them two faculty members")
    folder.mkdir(parents=True, exist_ok=True)
    schema = pyoxigraph.parse(path=INPUTS / "schema.ttl")
    pyoxigraph.serialize(schema, folder / "schema.owl", pyoxigraph.RdfFormat.RDF_XML, prefixes={"": NAMESPACE})
    chance = random.Random(seed)
    with (folder / name).open("w", encoding="utf-8") as file:
        for number in range(universities):
            university = _University(f"u{number}", chance, departments, faculty)
            university.plant_faults(faults)
            university.plant_small_courses(small_courses)
            file.writelines(university.lines())
    each, closed = universities * faults, universities * small_courses
    violations = {rule: each * count for rule, (count, _) in FAULTS.items()} | {"small_course": closed}
    repairs = math.prod(count for _, count in FAULTS.values()) ** each
    return Campus(folder / name, folder / "schema.owl", Answer(violations, each * len(FAULTS) + closed, repairs))


@dataclass
class _Department:
    name: str
    professors: list[str] = field(default_factory=list)
    courses: list[str] = field(default_factory=list)
    graduate_courses: list[str] = field(default_factory=list)
    undergraduates: list[str] = field(default_factory=list)
    graduates: list[str] = field(default_factory=list)


class _University:
    def __init__(self, name: str, chance: random.Random, departments: int, faculty: int) -> None:
        self._chance = chance
        self._facts: dict[str, dict[str, list[str]]] = {}  # by subject and property; a literal has its quotes
        self._name = self._new(name, "University")
        self._departments = [self._department(f"{name}-d{number}", faculty) for number in range(departments)]

    def lines(self) -> Iterator[str]:
        for subject, properties in self._facts.items():
            for name, values in properties.items():
                start = f"<{NAMESPACE}{subject}> {_TYPE if name == 'a' else f'<{NAMESPACE}{name}>'}"
                for value in dict.fromkeys(values):
                    yield f"{start} {value} .\n" if value[0] == '"' else f"{start} <{NAMESPACE}{value}> .\n"

    def plant_faults(self, count: int) -> None:
        undergraduates = self._draw([s for d in self._departments for s in d.undergraduates], 2 * count)
        graduates = self._draw([s for d in self._departments for s in d.graduates], 2 * count)
        outsiders = self._draw([(p, d) for d in self._departments for p in d.professors], count)
        for number, (professor, home) in enumerate(outsiders):
            self._facts[undergraduates.pop()]["email"] = self._facts[undergraduates.pop()]["email"]
            away = self._chance.choice([department for department in self._departments if department is not home])
            self._person(f"{away.name}-visitor{number}", "Person", takesCourse=[self._chance.choice(away.courses)])
            self._facts[graduates.pop()]["a"].append("Student")
            self._person(f"{away.name}-guest{number}", "GraduateStudent", studiesAt=[away.name], advisor=[professor])
            assistant = self._facts[graduates.pop()]
            assistant["a"].append("ResearchAssistant")
            assistant.pop("worksFor", None)

    def plant_small_courses(self, count: int) -> None:
        for number in range(count):
            department = self._chance.choice(self._departments)
            course = self._new(f"{department.name}-seminar{number}", "Course", offeredBy=[department.name])
            for student in self._chance.sample(department.undergraduates, self._chance.randint(1, 4)):
                self._facts[student]["takesCourse"].append(course)

    def _department(self, name: str, faculty: int) -> _Department:
        department = _Department(self._new(name, "Department", partOf=[self._name]))
        groups = [self._new(f"{name}-group{n}", "ResearchGroup", partOf=[name]) for n in range(faculty // 2)]
        for number in range(faculty):
            self._teacher(department, number)
        # Each student's first course is dealt in turn, so that no course is small by chance.
        for number in range(11 * faculty):
            student = self._student(department, f"undergraduate{number}", "UndergraduateStudent", advised=0.2)
            self._facts[student]["takesCourse"] = self._timetable(department.courses, number, 3)
            department.undergraduates.append(student)
        for number in range(7 * faculty // 2):
            student = self._student(department, f"graduate{number}", "GraduateStudent", advised=1)
            facts = self._facts[student]
            facts["takesCourse"] = self._timetable(department.graduate_courses, number, 2)
            facts["bachelorFrom"] = [self._alma_mater()]
            if number % 4 == 0:
                facts["a"].append("ResearchAssistant")
                facts["worksFor"] = [self._chance.choice(groups)]
            elif number % 4 == 1:
                facts["assists"] = [self._chance.choice(department.courses)]
            department.graduates.append(student)
        for teacher in department.professors:
            for number in range(self._chance.randint(6, 12)):
                authors = [teacher, *self._chance.sample(department.graduates, self._chance.randint(0, 2))]
                self._new(f"{teacher}-work{number}", self._chance.choice(("Article", "Book", "Report")), author=authors)
        return department

    def _teacher(self, department: _Department, number: int) -> None:
        name, rank = department.name, _RANKS[number % len(_RANKS)]
        courses = [self._new(f"{name}-course{number}", "Course", offeredBy=[name])]
        department.courses += courses
        if number % 2:
            courses.append(self._new(f"{name}-graduate-course{number}", "GraduateCourse", offeredBy=[name]))
            department.graduate_courses.append(courses[-1])
        facts = {degree: [self._alma_mater()] for degree in ("bachelorFrom", "masterFrom", "doctorateFrom")}
        facts["worksFor" if number else "headOf"] = [name]
        teacher = self._person(f"{name}-faculty{number}", rank, teaches=courses, **facts)
        if rank != "Lecturer":
            department.professors.append(teacher)

    def _student(self, department: _Department, name: str, kind: str, advised: float) -> str:
        advisor = [self._chance.choice(department.professors)] if self._chance.random() < advised else []
        return self._person(f"{department.name}-{name}", kind, studiesAt=[department.name], advisor=advisor)

    def _timetable(self, courses: list[str], turn: int, size: int) -> list[str]:
        return [courses[turn % len(courses)], *self._chance.choices(courses, k=size - 1)]

    def _alma_mater(self) -> str:
        return f"u{self._chance.randrange(1000)}"

    def _person(self, name: str, kind: str, **facts: list[str]) -> str:
        telephone = f'"555-{self._chance.randrange(10_000):04}"'
        return self._new(name, kind, email=[f'"{name}@example.org"'], telephone=[telephone], **facts)

    def _new(self, name: str, kind: str, **facts: list[str]) -> str:
        self._facts[name] = {"a": [kind], "name": [f'"{name}"'], **facts}
        return name

    def _draw(self, population: list[_Item], count: int) -> list[_Item]:
        if count > len(population):
            raise ValueError("the university is too small for so many faults")
        return self._chance.sample(population, count)
