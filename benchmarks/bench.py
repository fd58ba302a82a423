"""Measures each speed target as a ratio within this one run. Needs Linux and two cores."""

import contextlib
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click
import psutil

from autograder.audit.cases import mistaken_samples
from autograder.checks.catalog import load_lab
from autograder.packaging.derived import solution_source
from autograder.packaging.zips import student_files, write_files
from autograder.settings import Settings

CORES = sorted(os.sched_getaffinity(0))
STOCK_TEST = Path(__file__).with_name("stock_otter_test.py")
ROUNDS = 3
IMPORTS = "import numpy, scipy.optimize, matplotlib.pyplot"


@dataclass(frozen=True)
class Cost:
    seconds: float
    #: The most memory that the judge's processes held together; workers are not counted.
    megabytes: float


def measure(folder: Path, cores: int, *arguments: str) -> Cost:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = ["taskset", "-c", ",".join(map(str, CORES[:cores])), sys.executable, *arguments]
    started, peak = time.perf_counter(), 0
    process = subprocess.Popen(
        command, cwd=folder, env=os.environ | {"PATH": path}, stdout=subprocess.DEVNULL
    )
    while True:
        try:
            if process.wait(timeout=1):
                raise SystemExit(f"Failed: {' '.join(command)}")
            return Cost(time.perf_counter() - started, peak / 2**20)
        except subprocess.TimeoutExpired:
            with contextlib.suppress(psutil.NoSuchProcess):
                judge = [psutil.Process(process.pid), *psutil.Process(process.pid).children()]
                peak = max(peak, sum(each.memory_info().rss for each in judge))


def make_class(folder: Path, size: int) -> None:
    """Half are correct, and half make one of the audit's mistakes. None hangs."""
    samples = [s for s in mistaken_samples(load_lab("lab12")) if "runs too long" not in s.causes]
    spread = [samples[n * len(samples) // 50].files["lab12.py"] for n in range(50)]
    sources = itertools.cycle(
        [each for wrong in spread for each in (solution_source("lab12"), wrong)]
    )
    files = {f"s{n}.py": f"{next(sources)}\n# {n}\n".encode() for n in range(size)}
    write_files(folder / f"class{size}", files)


def make_stock_otter(folder: Path) -> None:
    test = STOCK_TEST.read_bytes()
    write_files(folder, {f"tests/q{n}.py": test.replace(b'"q"', b'"q%d"' % n) for n in range(4)})
    write_files(folder, {"lab12.py": solution_source("lab12").encode()})
    measure(folder, 1, "-m", "otter", "generate", "--output-path", "stock.zip")


def stock_otter_seconds(folder: Path) -> float:
    run = ("-m", "otter", "run", "-a", "stock.zip", "lab12.py")
    return statistics.median(measure(folder, 1, *run).seconds for _ in range(3))


def check_over_imports(folder: Path) -> float:
    files = student_files(load_lab("lab12"), Settings(), pdf=False)
    write_files(folder, files | {"lab12.py": solution_source("lab12").encode()})
    return statistics.median(
        measure(folder, 2, "check.py").seconds / measure(folder, 2, "-c", IMPORTS).seconds
        for _ in range(5)
    )


def grade(folder: Path, size: int, cores: int, out: str, *options: str) -> Cost:
    command = ("-m", "autograder", "grade", f"class{size}", "--out", out, *options)
    cost = measure(folder, cores, *command)
    print(f"  {size} on {cores} core(s) {' '.join(options)}: {cost.seconds:.1f} s", flush=True)
    return cost


@dataclass(frozen=True)
class Round:
    """Seconds for each run. A shared machine's speed drifts, so only neighbours are compared."""

    otter_before: float
    bare: float
    otter_after: float
    one_core: float
    two_cores: float
    unchanged: float


def run_round(folder: Path, number: int) -> Round:
    times = Round(
        stock_otter_seconds(folder / "otter"),
        grade(folder, 100, 1, f"bare{number}", "--no-reports").seconds,
        stock_otter_seconds(folder / "otter"),
        grade(folder, 100, 1, f"one{number}").seconds,
        grade(folder, 100, 2, f"two{number}").seconds,
        grade(folder, 100, 2, f"two{number}").seconds,
    )
    print(f"  stock otter run: {times.otter_before:.2f} s, {times.otter_after:.2f} s", flush=True)
    return times


def report(what: str, values: Sequence[float], relation: str, target: float) -> bool:
    value = statistics.median(values)
    is_met = value >= target if relation == ">=" else value <= target
    spread = f"  ({min(values):.2f} to {max(values):.2f})" if len(values) > 1 else ""
    verdict = "met" if is_met else "MISSED"
    print(f"{what:46}{value:8.2f}  target {relation} {target:<5g}{verdict}{spread}", flush=True)
    return is_met


def report_rounds(rounds: list[Round]) -> list[bool]:
    with_reports = [100 * each.otter_after / each.one_core for each in rounds]
    without = [100 * (each.otter_before + each.otter_after) / 2 / each.bare for each in rounds]
    scaling = [each.one_core / each.two_cores for each in rounds]
    unchanged = [100 * each.unchanged / each.two_cores for each in rounds]
    return [
        report("Times as fast as otter run, with reports", with_reports, ">=", 6),
        report("Times as fast as otter run, without", without, ">=", 10),
        report("Throughput of two cores over one", scaling, ">=", 1.7),
        report("A run with nothing changed, % of the first", unchanged, "<=", 5),
    ]


@click.command()
@click.option("--quick", is_flag=True, help="Run one round, and leave out the class of 1,000.")
def main(quick: bool) -> None:
    if len(CORES) < 2:
        raise SystemExit("The benchmark needs two cores.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        make_stock_otter(folder / "otter")
        make_class(folder, 100)
        rounds = [run_round(folder, number) for number in range(1 if quick else ROUNDS)]
        verdicts = report_rounds(rounds)
        check = check_over_imports(folder / "student")
        verdicts.append(report("check.py over the imports", [check], "<=", 2.5))
        if not quick:
            make_class(folder, 1000)
            large = grade(folder, 1000, 2, "large")
            small = (rounds[-1].two_cores + grade(folder, 100, 2, "after").seconds) / 2
            verdicts += [
                report("1,000 submissions over 100", [large.seconds / small], "<=", 11),
                report("The judge's memory for 1,000, MB", [large.megabytes], "<=", 300),
            ]
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
