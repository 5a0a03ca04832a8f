"""Time whole processes from a cold start, check their answers, and print a Markdown table."""

from __future__ import annotations

import argparse
import fnmatch
import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # so that it runs as a script, from any folder

from benchmarks.measure import measure
from benchmarks.workloads import WORKLOADS, WrongAnswerError

ONLY_IF_NAMED = {"repair-100"}  # it takes minutes, and 8 GB


class Result(NamedTuple):
    seconds: float
    peak_bytes: int
    summary: str
    right: bool


def run_once(name: str, scale: float, keep: Path | None) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        workload = WORKLOADS[name](Path(folder), scale)
        if keep:
            shutil.copytree(folder, keep / name, dirs_exist_ok=True)
        run = measure(workload.command)
        try:
            if run.status != workload.status:
                raise WrongAnswerError(" ".join([f"exit code {run.status}", *run.errors.splitlines()[-1:]]))
            return Result(run.seconds, run.peak_bytes, workload.judge(run.output), right=True)
        except WrongAnswerError as wrong:
            return Result(run.seconds, run.peak_bytes, f"**WRONG**: {wrong}", right=False)


def summed_up(results: list[Result]) -> Result:
    """The median time, the highest peak, and a wrong answer if there was one."""
    worst = min(results, key=lambda result: result.right)
    seconds = statistics.median(result.seconds for result in results)
    return worst._replace(seconds=seconds, peak_bytes=max(result.peak_bytes for result in results))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"workloads: {', '.join(WORKLOADS)}")
    parser.add_argument("names", nargs="*", metavar="WORKLOAD", help="names or patterns; the baseline always runs")
    parser.add_argument("--scale", type=float, default=1, help="multiply the inputs' sizes, as by 0.05 for a trial")
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="give the median of N runs")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the generated inputs in this folder")
    args = parser.parse_args()
    names = [name for pattern in args.names for name in fnmatch.filter(WORKLOADS, pattern)]
    if unknown := [pattern for pattern in args.names if not fnmatch.filter(WORKLOADS, pattern)]:
        parser.error(f"unknown workload {unknown[0]}; choose from {', '.join(WORKLOADS)}")
    if args.scale <= 0 or args.repeat < 1:
        parser.error("--scale and --repeat must be positive")

    print("| workload | time | baselines | peak memory | answer |\n| --- | ---: | ---: | ---: | --- |")
    results: dict[str, Result] = {}
    for name in dict.fromkeys(["baseline", *(names or (name for name in WORKLOADS if name not in ONLY_IF_NAMED))]):
        results[name] = summed_up([run_once(name, args.scale, args.keep) for _ in range(args.repeat)])
        seconds, peak, summary, _ = results[name]
        ratio = seconds / results["baseline"].seconds
        print(f"| {name} | {seconds:.2f} s | {ratio:.2f} | {peak / 1e6:,.0f} MB | {summary} |", flush=True)
    return 0 if all(result.right for result in results.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
