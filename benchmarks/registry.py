"""A registrar's SQLite database, as a system of one context."""

from __future__ import annotations

import random
import sqlite3
from contextlib import closing
from pathlib import Path

from benchmarks.answers import Answer

_SYSTEM = '[contexts.db]\nkind = "sqlite"\npath = "registry.db"\n'
_TABLES = """
CREATE TABLE student (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
CREATE TABLE withdrawn (student INTEGER PRIMARY KEY);
CREATE TABLE enrolment (student INTEGER NOT NULL, course TEXT NOT NULL, PRIMARY KEY (student, course));
"""
_RULES = """\
rule unknown_student  db:enrolment(?s, ?c), not db:student(?s, ?name)
    => db:del enrolment(?s, ?c) .

rule still_enrolled  db:enrolment(?s, ?c), db:withdrawn(?s)
    => db:del enrolment(?s, ?c) | db:del withdrawn(?s) .
"""


def write(folder: Path, rows: int = 100_000, violations: int = 1000, seed: int = 0) -> tuple[Path, Path, Answer]:
    """The system file, the rules, and the answer. Each violation is about a student of its own."""
    chance = random.Random(seed)
    courses = [f"C{number:03}" for number in range(500)]
    unknown, withdrawn = violations // 2, violations - violations // 2
    sound = (rows - unknown - 3 * withdrawn) // 4  # each has a row of its own, and three enrolments
    ids = chance.sample(range(10 * rows), sound + violations)
    students, leavers = ids[: sound + withdrawn], ids[sound : sound + withdrawn]
    enrolments = [(student, course) for student in ids[:sound] for course in chance.sample(courses, 3)]
    enrolments += [(student, chance.choice(courses)) for student in ids[sound:]]

    with closing(sqlite3.connect(folder / "registry.db")) as database, database:
        database.executescript(_TABLES)
        database.executemany("INSERT INTO student VALUES (?, ?)", [(each, f"Student {each}") for each in students])
        database.executemany("INSERT INTO withdrawn VALUES (?)", [(each,) for each in leavers])
        database.executemany("INSERT INTO enrolment VALUES (?, ?)", enrolments)
    system, rules = folder / "registry.toml", folder / "registry.aic"
    system.write_text(_SYSTEM, encoding="utf-8")
    rules.write_text(_RULES, encoding="utf-8")
    return system, rules, Answer({"unknown_student": unknown, "still_enrolled": withdrawn}, violations, 2**withdrawn)
