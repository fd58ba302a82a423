"""Runs the public checks on a student's own computer. What cannot be run ends in SystemExit."""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from autograder.engine.errors import UsageError
from autograder.engine.intake.answers import answer_to
from autograder.engine.result import Status
from autograder.engine.sandbox.launcher import Launcher
from autograder.engine.settings import Settings
from autograder.entry.libraries import require_installed, require_working

if TYPE_CHECKING:
    from autograder.engine.grading import Graded
    from autograder.engine.intake.files import File
    from autograder.engine.intake.program import Intake
    from autograder.engine.lab.definitions import Lab

MAX_FILES = 500
FAULT = "The checks themselves failed. Please show this to your instructor."


def check_folder(
    folder: Path, problem: int | None = None, file: Path | None = None, *, pictures: bool = False
) -> "Graded":
    return run_public_checks(lambda lab: work_in(folder, lab, file), problem, pictures=pictures)


def run_public_checks(
    find_work: Callable[["Lab"], "Intake"], problem: int | None, *, pictures: bool
) -> "Graded":
    require_installed()
    try:
        with Launcher() as launcher:
            graded = _grade(launcher, find_work, problem, pictures)
    except UsageError as error:
        require_working()
        sys.exit(f"{error}\n{FAULT}")
    except ImportError:
        require_working()
        raise
    if graded.result.status is Status.GRADER_ERROR:
        require_working()
        sys.exit("\n".join([*graded.result.attention, FAULT]))
    return graded


def _grade(
    launcher: Launcher, find_work: Callable[["Lab"], "Intake"], problem: int | None, pictures: bool
) -> "Graded":
    # NumPy is imported only now, so that its absence is told in a sentence, and so that the
    # worker loads its libraries at the same time.
    from autograder.engine.grading import Grader
    from autograder.engine.lab.catalog import shipped_lab
    from autograder.engine.lab.rubric import kept_problems
    from autograder.engine.sandbox.source.portability import portability_warnings

    lab, settings = shipped_lab(), Settings.from_snapshot()
    numbers = [each.number for each in kept_problems(lab, settings)]
    if problem not in (None, *numbers):
        sys.exit(f"There is no problem {problem!r}. Choose from {', '.join(map(str, numbers))}.")
    work = find_work(lab)
    if not work.program:
        sys.exit(work.note)
    public = replace(lab, checks=tuple(check for check in lab.checks if check.public))
    graded = Grader(
        public, settings, launcher, pictures=pictures, only_problem=problem, public_only=True
    ).grade(work)
    graded.result.notes += portability_warnings(work.program.cells, work.program.files)
    questions = [item.name for item in graded.result.by_hand if item.written]
    for number, name in enumerate(questions if work.path.name else (), 1):
        if not answer_to(name, questions, work.program.answers):
            graded.result.notes.append(f"No answer to Question {number} was found in its place.")
    return graded


def work_in(folder: Path, lab: "Lab", named: Path | None = None) -> "Intake":
    """The file that the grader would choose from this folder, unless one is named."""
    if named and not named.is_file():
        sys.exit(f"There is no file {named}.")
    files = files_near(named.resolve().parent if named else folder, lab)
    work = lab.take_in(files, named.name if named else "")
    if work.status is Status.AMBIGUOUS:
        return replace(work, note=f"{work.note} To check one now, put its name after check.py.")
    if not work.program:
        return work
    note = "" if str(work.path) == f"{lab.name}.py" else f"Checked {work.path}."
    if work.passed_over and not named:
        note = (
            f"Checked {work.path}, which the grader would choose. {work.passed_over[0]} holds "
            f'work too; to check that, run: python check.py "{work.passed_over[0]}"'
        )
    return replace(work, note=note)


def files_near(folder: Path, lab: "Lab") -> list["File"]:
    """The folder's own files, and the modules one level down. Below that may lie a whole disk."""
    from autograder.engine.intake.files import disk_file, is_clutter
    from autograder.engine.intake.program import HELPER_SUFFIXES

    own = [path for path in folder.iterdir() if path.suffix.lower() in (*HELPER_SUFFIXES, ".ipynb")]
    modules = [path for path in folder.glob("*/*.py") if lab.name not in path.name.lower()]
    paths = [path for path in (*sorted(own), *sorted(modules)) if path.is_file()]
    names = {path: PurePosixPath(*path.relative_to(folder).parts) for path in paths}
    files = [disk_file(p.resolve(), name) for p, name in names.items() if not is_clutter(name)]
    return files[:MAX_FILES]
