"""`python check.py` and `pytest` in a student's folder."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path, PurePosixPath

from autograder.reports.feedback import public_summary
from autograder.reports.text import as_text
from autograder.result import Result, Status
from autograder.sandbox.launcher import Launcher
from autograder.settings import Settings


def check_folder(folder: Path, problem: int | None = None) -> Result:
    with Launcher() as launcher:
        # Imported here, so that the worker loads its libraries at the same time.
        from autograder.checks.catalog import lab_names, load_lab
        from autograder.grading import Grader
        from autograder.intake.files import disk_file

        lab = load_lab(lab_names()[0])
        if problem not in (None, *(each.number for each in lab.problems)):
            sys.exit(f"There is no problem {problem}. Choose one from 1 to {len(lab.problems)}.")
        own = [folder / f"{lab.name}{suffix}" for suffix in (".py", ".ipynb")]
        modules = [*folder.glob("*.py"), *folder.glob("*/*.py")]
        helpers = [path for path in modules if lab.name not in path.name.lower()]
        paths = [path for path in (*own, *helpers[:500]) if path.is_file()]
        files = [disk_file(p.resolve(), PurePosixPath(*p.relative_to(folder).parts)) for p in paths]
        public = replace(lab, checks=tuple(check for check in lab.checks if check.public))
        grader = Grader(
            public, Settings.from_snapshot(), launcher, only_problem=problem, public_only=True
        )
        result = grader.grade_files(files).result
    result.notes = [note for note in result.notes if not note.startswith(f"Graded {own[0].name}.")]
    return result


def main(folder: Path) -> int:
    parser = argparse.ArgumentParser(description="Run the lab's public checks.")
    parser.add_argument("problem", nargs="?", type=int, help="check only this problem")
    result = check_folder(folder, parser.parse_args().problem)
    faults = result.attention if result.status is Status.GRADER_ERROR else []
    text = "\n\n".join([as_text(result), *faults, public_summary(result.problems)])
    encoding = sys.stdout.encoding or "ascii"
    print(text.encode(encoding, errors="replace").decode(encoding))
    is_flawless = all(c.passed for c in result.checks) and not any(
        p.departures for p in result.problems
    )
    return 0 if is_flawless else 1
