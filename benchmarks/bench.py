"""Measures each speed target as a ratio within this one run. Needs Linux and two cores."""

import contextlib
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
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


def typical(folder: Path, cores: int, *arguments: str) -> float:
    return statistics.median(measure(folder, cores, *arguments).seconds for _ in range(5))


def make_class(folder: Path, size: int) -> None:
    """Half are correct, and half make one of the audit's mistakes. None hangs."""
    samples = [s for s in mistaken_samples(load_lab("lab12")) if "runs too long" not in s.causes]
    spread = [samples[n * len(samples) // 50].files["lab12.py"] for n in range(50)]
    sources = itertools.cycle(
        [each for wrong in spread for each in (solution_source("lab12"), wrong)]
    )
    files = {f"s{n}.py": f"{next(sources)}\n# {n}\n".encode() for n in range(size)}
    write_files(folder / f"class{size}", files)


def stock_otter_seconds(folder: Path) -> float:
    test = STOCK_TEST.read_bytes()
    write_files(folder, {f"tests/q{n}.py": test.replace(b'"q"', b'"q%d"' % n) for n in range(4)})
    write_files(folder, {"lab12.py": solution_source("lab12").encode()})
    measure(folder, 1, "-m", "otter", "generate", "--output-path", "stock.zip")
    return typical(folder, 1, "-m", "otter", "run", "-a", "stock.zip", "lab12.py")


def report(what: str, value: float, relation: str, target: float) -> bool:
    is_met = value >= target if relation == ">=" else value <= target
    print(
        f"{what:58}{value:8.2f}  target {relation} {target:<5g}{'met' if is_met else 'MISSED'}",
        flush=True,
    )
    return is_met


@click.command()
@click.option("--quick", is_flag=True, help="Leave out the class of 1,000.")
def main(quick: bool) -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)

        def grade(size: int, cores: int, out: str, *options: str) -> Cost:
            cost = measure(
                folder, cores, "-m", "autograder", "grade", f"class{size}", "--out", out, *options
            )
            print(
                f"  {size} on {cores} core(s) {' '.join(options)}: {cost.seconds:.1f} s", flush=True
            )
            return cost

        files = student_files(load_lab("lab12"), Settings(), pdf=False)
        write_files(folder / "student", files | {"lab12.py": solution_source("lab12").encode()})
        imports, check = (
            typical(folder / "student", 2, *a) for a in (["-c", IMPORTS], ["check.py"])
        )
        otter = stock_otter_seconds(folder / "otter")
        print(
            f"  imports {imports:.2f} s; check.py {check:.2f} s; stock otter run {otter:.2f} s",
            flush=True,
        )
        make_class(folder, 100)
        one, bare = grade(100, 1, "one"), grade(100, 1, "bare", "--no-reports")
        two, again = grade(100, 2, "two"), grade(100, 2, "two")
        verdicts = [
            report("Times as fast as otter run, with reports", 100 * otter / one.seconds, ">=", 6),
            report("Times as fast as otter run, without", 100 * otter / bare.seconds, ">=", 10),
            report("Throughput of two cores over one", one.seconds / two.seconds, ">=", 1.7),
            report(
                "A run with nothing changed, % of the first",
                100 * again.seconds / two.seconds,
                "<=",
                5,
            ),
            report("check.py over the imports", check / imports, "<=", 2.5),
        ]
        if not quick:
            make_class(folder, 1000)
            large = grade(1000, 2, "large")
            verdicts.append(
                report("1,000 submissions over 100", large.seconds / two.seconds, "<=", 11)
            )
            verdicts.append(report("The judge's memory for 1,000, MB", large.megabytes, "<=", 300))
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
