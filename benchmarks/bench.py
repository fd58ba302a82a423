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
from marking import move_ratio

from autograder.engine.lab.catalog import load_lab
from autograder.engine.settings import Settings
from autograder.packaging.audit.cases import mistaken_samples
from autograder.packaging.derived import solution_source
from autograder.packaging.zips import student_files, write_files

CORES = sorted(os.sched_getaffinity(0))
STOCK_TEST = Path(__file__).with_name("stock_otter_test.py")
ROUNDS = 3
BLIND = sorted(Path(__file__).with_name("blind_class").glob("*.py"))
AUTHORS = Path(__file__).with_name("trials") / "diffusion"
#: Large enough that starting up counts for little.
CLASS_SIZE = 54
SOLUTION = solution_source("lab12")
NO_SEARCH = ("--config", "no_search.toml")
IMPORTS = "import numpy, scipy.optimize, matplotlib.pyplot"


@dataclass(frozen=True)
class Cost:
    seconds: float
    #: The most memory that the judge's processes held together; workers are not counted.
    megabytes: float


def measure(folder: Path, cores: int, *arguments: str, status: int = 0) -> Cost:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = ["taskset", "-c", ",".join(map(str, CORES[:cores])), sys.executable, *arguments]
    started, peak = time.perf_counter(), 0
    log, environment = folder / "output.log", os.environ | {"PATH": path}
    with log.open("wb") as out:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=out, stderr=out)
    while True:
        try:
            if process.wait(timeout=1) not in (0, status):
                raise SystemExit(f"{log.read_text()}Failed: {' '.join(command)}")
            return Cost(time.perf_counter() - started, peak / 2**20)
        except subprocess.TimeoutExpired:
            with contextlib.suppress(psutil.NoSuchProcess):
                judge = [psutil.Process(process.pid), *psutil.Process(process.pid).children()]
                peak = max(peak, sum(each.memory_info().rss for each in judge))


def make_class(folder: Path, size: int, sources: Sequence[str]) -> None:
    texts = itertools.cycle(sources)
    write_files(folder, {f"s{n}.py": f"{next(texts)}\n# {n}\n".encode() for n in range(size)})


def make_classes(folder: Path) -> None:
    samples = [s for s in mistaken_samples(load_lab("lab12")) if "runs too long" not in s.causes]
    spread = [samples[n * len(samples) // 50].files["lab12.py"] for n in range(50)]
    half_wrong = [each for mistake in spread for each in (SOLUTION, mistake)]
    make_class(folder / "correct", 100, [SOLUTION])
    make_class(folder / "blind", CLASS_SIZE, [path.read_text(encoding="utf-8") for path in BLIND])
    samples_of_an_author = [
        path.read_text(encoding="utf-8") for path in sorted(AUTHORS.glob("*.py"))
    ]
    make_class(folder / "authors", CLASS_SIZE, samples_of_an_author)
    make_class(folder / "mixed", 100, half_wrong)
    make_class(folder / "large", 1000, half_wrong)
    write_files(folder, {NO_SEARCH[1]: b"[slips]\nsearch = false\n"})


def make_stock_otter(folder: Path) -> None:
    test = STOCK_TEST.read_bytes()
    write_files(folder, {f"tests/q{n}.py": test.replace(b'"q"', b'"q%d"' % n) for n in range(4)})
    write_files(folder, {"lab12.py": SOLUTION.encode()})
    measure(folder, 1, "-m", "otter", "generate", "--output-path", "stock.zip")


def stock_otter_seconds(folder: Path) -> float:
    run = ("-m", "otter", "run", "-a", "stock.zip", "lab12.py")
    return statistics.median(measure(folder, 1, *run).seconds for _ in range(3))


def check_over_imports(folder: Path, sources: Sequence[str], status: int) -> list[float]:
    write_files(folder, student_files(load_lab("lab12"), Settings(), pdf=False))
    ratios = []
    for source in sources:
        write_files(folder, {"lab12.py": source.encode()})
        seconds = measure(folder, 2, "check.py", status=status).seconds
        ratios.append(seconds / measure(folder, 2, "-c", IMPORTS).seconds)
    return ratios


def grade(folder: Path, name: str, cores: int, out: str, *options: str) -> Cost:
    command = ("-m", "autograder", "grade", name, "--out", out, "--config", os.devnull, *options)
    cost = measure(folder, cores, *command)
    print(f"  {name} on {cores} core(s) {' '.join(options)}: {cost.seconds:.1f} s", flush=True)
    return cost


def run_round(folder: Path, number: int) -> dict[str, float]:
    """A shared machine's speed drifts, so each run is compared only with its neighbours."""
    otter = [stock_otter_seconds(folder / "otter")]

    def against_otter(name: str, size: int, *options: str) -> float:
        seconds = grade(folder, name, 1, f"{name}{number}", *options).seconds
        otter.append(stock_otter_seconds(folder / "otter"))
        return size * statistics.mean(otter[-2:]) / seconds

    ratios = {
        "blind": against_otter("blind", CLASS_SIZE),
        "authors": against_otter("authors", CLASS_SIZE, "--lab", str(AUTHORS / "lab")),
        "correct": against_otter("correct", 100, "--no-reports"),
    }
    print(f"  stock otter run: {min(otter):.2f} to {max(otter):.2f} s", flush=True)
    return ratios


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


def two_cores_over_one(folder: Path, number: int) -> float:
    one, two = (grade(folder, "mixed", n, f"cores{n}-{number}", *NO_SEARCH).seconds for n in (1, 2))
    return one / two


def large_class_verdicts(folder: Path) -> list[bool]:
    gains = [two_cores_over_one(folder, number) for number in range(ROUNDS)]
    before, again = (grade(folder, "mixed", 2, "two", *NO_SEARCH).seconds for _ in range(2))
    large = grade(folder, "large", 2, "thousand", *NO_SEARCH)
    small = (before + grade(folder, "mixed", 2, "after", *NO_SEARCH).seconds) / 2
    unchanged = grade(folder, "large", 2, "thousand", *NO_SEARCH).seconds
    (folder / "thousand" / "similar.csv").unlink()
    comparing = grade(folder, "large", 2, "thousand", *NO_SEARCH).seconds - unchanged
    return [
        report("Throughput of two cores over one", gains, ">=", 1.7),
        report("A run with nothing changed, % of the first", [100 * again / before], "<=", 5),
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


@click.command()
@click.option("--long", is_flag=True, help="Run three rounds, and a class of 1,000 too.")
@click.option("--quick", is_flag=True, hidden=True, expose_value=False)
def main(long: bool) -> None:
    if len(CORES) < 2:
        raise SystemExit("The benchmark needs two cores.")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        make_stock_otter(folder / "otter")
        make_classes(folder)
        rounds = [run_round(folder, number) for number in range(ROUNDS if long else 1)]
        blind, authors, correct = ([each[name] for each in rounds] for name in rounds[0])
        faulty = [path.read_text(encoding="utf-8") for path in BLIND]
        verdicts = [
            report("Over otter run: several faults, reports", blind, ">=", 3.5),
            report("Over otter run: an author's lab, reports", authors, ">=", 2),
            report("Over otter run: all correct, no reports", correct, ">=", 10),
            report(
                "check.py over the imports: several faults",
                check_over_imports(folder / "student", faulty, status=1),
                "<=",
                4,
            ),
            report(
                "check.py over the imports: all correct",
                check_over_imports(folder / "student", [SOLUTION] * 5, status=0),
                "<=",
                1.5,
            ),
            report("Next student: 1,000 over 100", [move_ratio(folder / "blind0")], "<=", 2),
            report("The slowest submission, s", [slowest_seconds(folder)], "<=", 60),
        ]
        verdicts += large_class_verdicts(folder) if long else []
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
