"""Time checks and repairs against SHACL shapes as whole processes, beside two validators, and print a Markdown table.

Each answer is compared with pySHACL's. A repair is judged outside the timing: pySHACL must find in its result just
the violations that the plan said would remain, and none that it did not find before.
"""

from __future__ import annotations

import argparse
import json
import statistics
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # so that it runs as a script, from any folder

from benchmarks.measure import measure

_OWL_AIC = [sys.executable, "-m", "owl_aic"]
_VALIDATORS = [sys.executable, str(Path(__file__).with_name("validators.py"))]


class Table:
    def __init__(self, repeat: int) -> None:
        self._repeat, self.right = repeat, True
        self.seconds = 0.0  # of the last run
        print("| workload | program | time | peak memory | answer |\n| --- | --- | ---: | ---: | --- |")

    def run(self, workload: str, program: str, command: Sequence[str | Path], repeat: int | None = None) -> str:
        """Print the start of a row, with the median time and the highest peak, and give the command's output."""
        runs = [measure(command) for _ in range(repeat or self._repeat)]
        self.seconds = statistics.median(run.seconds for run in runs)
        peak = max(run.peak_bytes for run in runs) / 1e6
        print(f"| {workload} | {program} | {self.seconds:.2f} s | {peak:,.0f} MB | ", end="")
        return runs[0].output

    def answer(self, text: str, right: bool = True) -> None:
        self.right &= right
        print(f"{text if right else f'**WRONG**: {text}'} |", flush=True)


def check(table: Table, name: str, files: Sequence[Path], shapes: Path) -> Counter[str]:
    """Gives pySHACL's results. The files after the first are schemas."""
    expected = Counter(table.run(name, "pySHACL", [*_VALIDATORS, "pyshacl", shapes, *files], repeat=1).splitlines())
    table.answer(f"{expected.total():,} results")
    slowest = table.seconds
    output = table.run(name, "shacl", [*_VALIDATORS, "shacl", shapes, *files])
    table.answer(f"{int(output):,} results" if output else "refuses the input")
    found = _results(table.run(name, "owl-aic check", _command("check", files, shapes, "--format", "shacl")))
    table.answer(f"{found:,} results, in {table.seconds / slowest:.2f} of pySHACL's time", found == expected.total())
    return expected


def repair(table: Table, name: str, data: Path, shapes: Path, before: Counter[str], *flags: str) -> None:
    """Warnings do not stop a repair. If it brings new ones, a strict repair is run too, in which they count."""
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, data.name)
        command = _command("repair", [data], shapes, "--partial", "-o", result, "--format", "json", *flags)
        plan = json.loads(table.run(name, " ".join(["owl-aic repair", *flags]), command))
        after = Counter(measure([*_VALIDATORS, "pyshacl", shapes, result]).output.splitlines())
    violations = Counter({line: count for line, count in after.items() if flags or line.startswith("Violation")})
    new_warnings = (after - violations - before).total()
    text = f"adds {len(plan['added']):,} and removes {len(plan['removed']):,}; {len(plan['remaining']):,} remain"
    text += f"; {new_warnings} new warnings" if new_warnings else ""
    table.answer(text, violations.total() == len(plan["remaining"]) and violations <= before)
    if new_warnings:
        repair(table, name, data, shapes, before, "--strict")


def entailment(table: Table, name: str, files: Sequence[Path], shapes: Path) -> None:
    table.run(name, "Pellet alone", [*_VALIDATORS, "pellet", shapes, *files], repeat=1)
    table.answer("checks nothing")
    baseline = table.seconds
    command = _command("check", files, shapes, "--entailment", "--format", "shacl")
    found = _results(table.run(name, "owl-aic check --entailment", command))
    table.answer(f"{found:,} results, in {table.seconds / baseline:.2f} of Pellet's time")


def _command(verb: str, files: Sequence[Path], shapes: Path, *more: str | Path) -> list[str | Path]:
    schemas = [part for file in files[1:] for part in ("--schema", file)]
    return [*_OWL_AIC, verb, files[0], *schemas, "--shapes", shapes, "--ignore-imports", *more]


def _results(report: str) -> int:
    return report.count("a sh:ValidationResult")


def _pairs(folders: Sequence[Path]) -> Iterator[tuple[str, Path, Path]]:
    for folder in folders:
        [data] = folder.glob("data.*")
        yield folder.name, data, folder / "shapes.ttl"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", nargs="*", type=Path, metavar="FOLDER", help="a folder with shapes.ttl and data.*")
    parser.add_argument(
        "--ontology",
        nargs=3,
        type=Path,
        metavar=("DATA", "SCHEMA", "SHAPES"),
        help="check this too, with and without entailment",
    )
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="the median of N runs, but for slow rivals")
    args = parser.parse_args()
    table = Table(args.repeat)
    if args.ontology:
        *files, shapes = args.ontology
        check(table, files[0].stem, files, shapes)
        entailment(table, files[0].stem, files, shapes)
    for name, data, shapes in _pairs(args.pairs):
        repair(table, name, data, shapes, check(table, name, [data], shapes))
    return 0 if table.right else 1


if __name__ == "__main__":
    sys.exit(main())
