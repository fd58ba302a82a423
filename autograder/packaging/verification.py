"""Catches an author's mistake before any zip is built."""

import os
import subprocess
import sys
from pathlib import Path

from autograder.checks import Lab
from autograder.errors import UsageError
from autograder.grading import Grader
from autograder.intake.files import File
from autograder.packaging.starter import stub_source, whole_solution
from autograder.reports.text import as_text
from autograder.result import Result, Status
from autograder.sandbox.launcher import Launcher
from autograder.settings import Settings

LOADS_THE_LAB = "from autograder.checks.catalog import shipped_lab; shipped_lab()"


def verify(lab: Lab, settings: Settings) -> None:
    """The solution must earn every point, and the starter file none."""
    with Launcher() as launcher:

        def graded(source: str) -> Result:
            files = [File.of(f"{lab.name}.py", source.encode())]
            return Grader(lab, settings, launcher).grade_files(files).result

        solution, stub = graded(whole_solution(lab)), graded(stub_source(lab, settings))
    for what, result, wanted in (
        ("solution", solution, solution.max_with_extra),
        ("stub", stub, 0),
    ):
        if result.status is not Status.GRADED or abs(result.points - wanted) > 1e-3:
            odd = [check for check in result.checks if check.passed != (result is solution)]
            lines = [as_text(result), *result.attention] if wanted or not odd else []
            lines.append(f"Nothing was built: the {what} earns {result.points:g}, not {wanted:g}.")
            lines += [f"It {'fails' if wanted else 'passes'} {c.number}, {c.name}." for c in odd]
            raise UsageError("\n".join(lines))


def verify_unpacked(lab: Lab, student: Path, hosted: Path) -> None:
    """Each zip must work with only what it holds."""
    (student / f"{lab.name}.py").write_text(whole_solution(lab), encoding="utf-8")
    _require(
        *(lab, student, student, ["check.py", f"{lab.name}.py"]),
        "the solution fails the students' check.py. They get only public.py, data/, and the files "
        "that it declares with lab(helpers=[...]).",
    )
    _require(
        *(lab, hosted, hosted / "checker", ["-c", LOADS_THE_LAB]),
        "the lab does not load in the Gradescope zip. That gets only the .py files at the top of "
        "the lab's folder, data/ and hidden_data/.",
    )


def _require(lab: Lab, root: Path, folder: Path, arguments: list[str], reason: str) -> None:
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        inside = root.resolve() / "checker" / "autograder" / lab.layouts[-1].in_a_zip
        output = (done.stdout + done.stderr).rpartition("UsageError: ")[2]
        raise UsageError(f"{output.replace(str(inside), lab.spec)}Nothing was built: {reason}")
