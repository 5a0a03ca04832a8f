"""The commands that are timed. Each function writes its input, and says how to run it and how to judge the result."""

from __future__ import annotations

import json
import shutil
import sys
import sysconfig
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import campus, expressive, hard, registry
from benchmarks.answers import Answer
from benchmarks.measure import measure

OWL_AIC = Path(sysconfig.get_path("scripts"), "owl-aic")
_HERE = Path(__file__).parent

Arguments = Sequence[str | Path]


class WrongAnswerError(Exception):
    pass


class Workload(NamedTuple):
    """`judge` takes what the command printed, and sums it up or raises WrongAnswerError."""

    command: Arguments
    judge: Callable[[str], str]
    status: int = 0


def _baseline(folder: Path, scale: float) -> Workload:
    made = _campus(folder, scale)

    def judge(output: str) -> str:
        # No employee is asserted to be one, and the assistants with a fault are so only through an existential.
        _insist([] if int(output) > made.answer.violations["unnamed_employer"] else ["it inferred too few employees"])
        return f"entailments only, on {_lines(made.data):,} triples"

    return Workload([sys.executable, _HERE / "rivals.py", "pellet", made.schema, made.data], judge)


def _pyshacl(folder: Path, scale: float) -> Workload:
    made = _campus(folder, scale)
    command = [sys.executable, _HERE / "rivals.py", "pyshacl", made.schema, made.data]
    return Workload(command, lambda output: f"finds {int(output):,} of {made.answer.cost:,} faults")


def _check(folder: Path, scale: float) -> Workload:
    made = _campus(folder, scale)
    return _checking([made.data], ["--schema", made.schema, "--rules", campus.RULES], [made.answer])


def _repair(folder: Path, scale: float, universities: int = 1) -> Workload:
    made = _campus(folder, scale, universities=universities)
    return _repairing(made.data, ["--schema", made.schema, "--rules", campus.RULES], made.answer, folder)


def _closing(folder: Path, scale: float) -> Workload:
    made = _campus(folder, scale, faults=0, small_courses=_scaled(200, scale))
    flags = ["--schema", made.schema, "--rules", campus.CLOSING_RULES, "--operations", campus.OPERATIONS]
    return _repairing(made.data, flags, made.answer, folder)


def _hard(make: Callable[[int], hard.Shape], folder: Path, scale: float) -> Workload:
    shape = make(_scaled(hard.FULL_SIZES[make], scale))
    ontology, rules = shape.write(folder)
    return _repairing(ontology, ["--rules", rules], shape.answer, folder)


def _expressive(make: Callable[[int], expressive.Expressive], folder: Path, scale: float) -> Workload:
    made = make(_scaled(expressive.FULL_SIZES[make], scale))
    ontology, rules = made.write(folder)
    return _repairing(ontology, ["--rules", rules], made.answer, folder)


def _realising(make: Callable[[int], expressive.Expressive], rival: str, folder: Path, scale: float) -> Workload:
    """A reasoner on the same input less its faults, in a syntax that it reads whole."""
    ontology, _ = make(_scaled(expressive.FULL_SIZES[make], scale)).write(folder, faulty=False)
    syntax, converted = ("owlxml", folder / "in.owx") if rival == "konclude" else ("ntriples", folder / "in.nt")
    conversion = measure([OWL_AIC, "repair", ontology, "--to", syntax, "-o", converted])
    _insist([f"the input was not converted: {conversion.errors}"] if conversion.status else [])
    return Workload([sys.executable, _HERE / "rivals.py", f"realise-{rival}", converted], str.strip)


def _with_rivals(make: Callable[[int], expressive.Expressive]) -> dict[str, Callable[[Path, float], Workload]]:
    rivals = ["pellet", "konclude"] if shutil.which("Konclude") else ["pellet"]
    theirs = {f"{make.__name__}-{rival}": partial(_realising, make, rival) for rival in rivals}
    return {make.__name__: partial(_expressive, make), **theirs}


def _batch(folder: Path, scale: float, files: int) -> Workload:
    """Files of about 1,000 facts that share a T-Box."""
    seeds = range(min(files, _scaled(files, scale)))
    made = [campus.write(folder, departments=2, faculty=3, faults=2, seed=n, name=f"{n:03}.nt") for n in seeds]
    flags = ["--schema", made[0].schema, "--rules", campus.RULES]
    return _checking([each.data for each in made], flags, [each.answer for each in made])


def _database(folder: Path, scale: float) -> Workload:
    system, rules, answer = registry.write(folder, _scaled(100_000, scale), _scaled(1000, scale))
    return _repairing(system, ["--rules", rules], answer, None)


def _example(folder: Path, scale: float) -> Workload:
    examples = _HERE.parent / "ontologies"
    flags = ["--rules", examples / "university.aic", "--operations", examples / "operations.py"]
    return _repairing(examples / "university.ttl", flags, Answer({}, cost=8, repairs=6), folder)


def _help(folder: Path, scale: float) -> Workload:
    def judge(output: str) -> str:
        _insist([f"{command} is not mentioned" for command in ("check", "repair") if command not in output])
        return "the commands"

    return Workload([OWL_AIC, "--help"], judge)


WORKLOADS: dict[str, Callable[[Path, float], Workload]] = {
    "baseline": _baseline,
    "pyshacl": _pyshacl,
    "check": _check,
    "repair": _repair,
    "repair-10": partial(_repair, universities=10),
    "repair-100": partial(_repair, universities=100),
    "closing": _closing,
    **{make.__name__: partial(_hard, make) for make in hard.FULL_SIZES},
    **{name: workload for make in expressive.FULL_SIZES for name, workload in _with_rivals(make).items()},
    "batch-1": partial(_batch, files=1),
    "batch-200": partial(_batch, files=200),
    "database": _database,
    "example": _example,
    "help": _help,
}


def _checking(files: Sequence[Path], flags: Arguments, answers: Sequence[Answer]) -> Workload:
    def judge(output: str) -> str:
        reports = json.loads(output)["files"]
        for report, answer in zip(reports, answers, strict=True):
            _insist(answer.errors_in_report(report))
        return f"{sum(len(report['violations']) for report in reports):,} violations"

    return Workload([OWL_AIC, "check", *files, *flags, "--format", "json"], judge, status=1)


def _repairing(source: Path, flags: Arguments, answer: Answer, folder: Path | None) -> Workload:
    """Writes to the folder, or else in place."""
    repaired = folder / f"repaired{source.suffix}" if folder else source

    def judge(output: str) -> str:
        _insist(answer.errors_in_plan(plan := json.loads(output)))
        _insist(["what was written is not clean"] if measure([OWL_AIC, "check", repaired, *flags]).status else [])
        return f"cost {plan['cost']:,}{', proved least' if plan['optimal'] else ''}"

    writing = ["-o", repaired] if folder else ["--in-place"]
    return Workload([OWL_AIC, "repair", source, *flags, *writing, "--format", "json"], judge)


def _campus(folder: Path, scale: float, **settings: int) -> campus.Campus:
    departments = _scaled(16, scale)
    faculty = _scaled(16 * 36, scale / departments)
    sizes = {"departments": departments, "faculty": faculty, "faults": _scaled(250, scale)}
    return campus.write(folder, **sizes | settings)


def _scaled(size: int, scale: float) -> int:
    return max(2, round(size * scale))


def _lines(path: Path) -> int:
    return path.read_bytes().count(b"\n")


def _insist(errors: Sequence[str]) -> None:
    if errors:
        raise WrongAnswerError("; ".join(errors))
