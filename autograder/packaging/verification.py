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


def verify_for_students(lab: Lab, folder: Path) -> None:
    """The unpacked student zip must pass the solution, with none of the private files."""
    (folder / f"{lab.name}.py").write_text(whole_solution(lab), encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "check.py", f"{lab.name}.py"],
        cwd=folder,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        inside = folder.resolve() / "checker" / "autograder" / lab.layouts[-1].in_a_zip
        output = (done.stdout + done.stderr).replace(str(inside), lab.spec)
        raise UsageError(
            f"{output}Nothing was built: the solution fails the students' check.py. They get only "
            "public.py, data/, and the files that it declares with lab(helpers=[...])."
        )
