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
SOLUTION = solution_source("lab12")
NO_SEARCH = ("--config", "no_search.toml")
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
    log, environment = folder / "output.log", os.environ | {"PATH": path}
    with log.open("wb") as out:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=out, stderr=out)
    while True:
        try:
            if process.wait(timeout=1):
                raise SystemExit(f"{log.read_text()}Failed: {' '.join(command)}")
            return Cost(time.perf_counter() - started, peak / 2**20)
        except subprocess.TimeoutExpired:
            with contextlib.suppress(psutil.NoSuchProcess):
                judge = [psutil.Process(process.pid), *psutil.Process(process.pid).children()]
                peak = max(peak, sum(each.memory_info().rss for each in judge))


def make_class(folder: Path, size: int, others: Sequence[str]) -> None:
    """Every second file is the solution. The rest are drawn evenly from `others`."""
    spread = [others[n * len(others) // 50] for n in range(50)]
    sources = itertools.cycle([each for other in spread for each in (SOLUTION, other)])
    write_files(folder, {f"s{n}.py": f"{next(sources)}\n# {n}\n".encode() for n in range(size)})


def make_classes(folder: Path) -> None:
    samples = [s for s in mistaken_samples(load_lab("lab12")) if "runs too long" not in s.causes]
    mistakes = [sample.files["lab12.py"] for sample in samples]
    make_class(folder / "correct", 100, [SOLUTION])
    make_class(folder / "slips", 100, [each for each in mistakes if _has_one_new_line(each)])
    make_class(folder / "mixed", 100, mistakes)
    make_class(folder / "large", 1000, mistakes)
    write_files(folder, {NO_SEARCH[1]: b"[slips]\nsearch = false\n"})


def _has_one_new_line(source: str) -> bool:
    return len(set(source.splitlines()) - set(SOLUTION.splitlines())) == 1


def make_stock_otter(folder: Path) -> None:
    test = STOCK_TEST.read_bytes()
    write_files(folder, {f"tests/q{n}.py": test.replace(b'"q"', b'"q%d"' % n) for n in range(4)})
    write_files(folder, {"lab12.py": SOLUTION.encode()})
    measure(folder, 1, "-m", "otter", "generate", "--output-path", "stock.zip")


def stock_otter_seconds(folder: Path) -> float:
    run = ("-m", "otter", "run", "-a", "stock.zip", "lab12.py")
    return statistics.median(measure(folder, 1, *run).seconds for _ in range(3))


def check_over_imports(folder: Path) -> float:
    files = student_files(load_lab("lab12"), Settings(), pdf=False)
    write_files(folder, files | {"lab12.py": SOLUTION.encode()})
    return statistics.median(
        measure(folder, 2, "check.py").seconds / measure(folder, 2, "-c", IMPORTS).seconds
        for _ in range(5)
    )


def grade(folder: Path, name: str, cores: int, out: str, *options: str) -> Cost:
    command = ("-m", "autograder", "grade", name, "--out", out, "--config", os.devnull, *options)
    cost = measure(folder, cores, *command)
    print(f"  {name} on {cores} core(s) {' '.join(options)}: {cost.seconds:.1f} s", flush=True)
    return cost


def run_round(folder: Path, number: int) -> dict[str, float]:
    """A shared machine's speed drifts, so each run is compared only with its neighbours."""
    otter = [stock_otter_seconds(folder / "otter")]

    def against_otter(name: str, out: str, *options: str) -> tuple[float, float]:
        seconds = grade(folder, name, 1, f"{out}{number}", *options).seconds
        otter.append(stock_otter_seconds(folder / "otter"))
        return 100 * statistics.mean(otter[-2:]) / seconds, seconds

    correct, _ = against_otter("correct", "right", "--no-reports")
    slips, _ = against_otter("slips", "searched")
    bare, _ = against_otter("mixed", "bare", "--no-reports", *NO_SEARCH)
    with_reports, one_core = against_otter("mixed", "one", *NO_SEARCH)
    two_cores, unchanged = (
        grade(folder, "mixed", 2, f"two{number}", *NO_SEARCH).seconds for _ in range(2)
    )
    print(f"  stock otter run: {min(otter):.2f} to {max(otter):.2f} s", flush=True)
    return {
        "correct": correct,
        "slips": slips,
        "bare": bare,
        "reports": with_reports,
        "scaling": one_core / two_cores,
        "unchanged": 100 * unchanged / two_cores,
        "seconds": two_cores,
    }


def slowest_seconds(folder: Path) -> float:
    """Nothing mends these, so each search runs to its bounds, or each call to its limit."""
    hanging = SOLUTION + "".join(
        f"\ndef {name}(*args, **kwargs):\n    while True: pass\n"
        for name in load_lab("lab12").functions
    )
    garbled = SOLUTION.replace("x = x - ", "x = 1.1 * x**2 - ").replace("x + s", "0.9 * x**3 + s")
    garbled = garbled.replace("np.exp(", "np.cosh(3 + ").replace("iterations.append(", "print(")
    write_files(folder, {"hanging.py": hanging.encode(), "garbled.py": garbled.encode()})
    return max(grade(folder, f"{name}.py", 1, name).seconds for name in ("hanging", "garbled"))


def large_class_verdicts(folder: Path, small_before: float) -> list[bool]:
    large = grade(folder, "large", 2, "thousand", *NO_SEARCH)
    small = (small_before + grade(folder, "mixed", 2, "after", *NO_SEARCH).seconds) / 2
    unchanged = grade(folder, "large", 2, "thousand", *NO_SEARCH).seconds
    (folder / "thousand" / "similar.csv").unlink()
    comparing = grade(folder, "large", 2, "thousand", *NO_SEARCH).seconds - unchanged
    return [
        report("1,000 submissions over 100", [large.seconds / small], "<=", 11),
        report("The judge's memory for 1,000, MB", [large.megabytes], "<=", 300),
        report(
            "Looking for copies, % of grading 1,000", [100 * comparing / large.seconds], "<=", 10
        ),
    ]


def report(what: str, values: Sequence[float], relation: str, target: float) -> bool:
    value = statistics.median(values)
    is_met = value >= target if relation == ">=" else value <= target
    spread = f"  ({min(values):.2f} to {max(values):.2f})" if len(values) > 1 else ""
    verdict = "met" if is_met else "MISSED"
    print(f"{what:46}{value:8.2f}  target {relation} {target:<5g}{verdict}{spread}", flush=True)
    return is_met


def report_rounds(rounds: list[dict[str, float]]) -> list[bool]:
    targets = [
        ("correct", "Over otter run: all correct, no reports", ">=", 14),
        ("slips", "Over otter run: half with a slip, reports", ">=", 4),
        ("reports", "Over otter run: no search, reports", ">=", 6),
        ("bare", "Over otter run: no search, no reports", ">=", 10),
        ("scaling", "Throughput of two cores over one", ">=", 1.7),
        ("unchanged", "A run with nothing changed, % of the first", "<=", 5),
    ]
    return [
        report(what, [each[key] for each in rounds], relation, target)
        for key, what, relation, target in targets
    ]


@click.command()
@click.option("--quick", is_flag=True, help="Run one round, and leave out the class of 1,000.")
def main(quick: bool) -> None:
    if len(CORES) < 2:
        raise SystemExit("The benchmark needs two cores.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        make_stock_otter(folder / "otter")
        make_classes(folder)
        rounds = [run_round(folder, number) for number in range(1 if quick else ROUNDS)]
        verdicts = report_rounds(rounds)
        check = check_over_imports(folder / "student")
        verdicts.append(report("check.py over the imports", [check], "<=", 1.5))
        verdicts.append(report("The slowest submission, s", [slowest_seconds(folder)], "<=", 60))
        if not quick:
            verdicts += large_class_verdicts(folder, rounds[-1]["seconds"])
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
