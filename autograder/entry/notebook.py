"""`check()` in a running notebook. It only reads the kernel, and runs the code elsewhere."""

import sys
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from autograder.engine.feedback import text, wording
from autograder.engine.result import ProblemResult
from autograder.entry.student import files_near, run_public_checks, work_in

if TYPE_CHECKING:
    from autograder.engine.grading import Graded
    from autograder.engine.intake.program import Intake
    from autograder.engine.lab.definitions import Lab

WIDTH = 96


def check(folder: Path, problem: int | None) -> None:
    ipython = sys.modules.get("IPython")
    shell: Any = ipython.get_ipython() if ipython else None
    graded = run_public_checks(lambda lab: _work(shell, folder, lab), problem, pictures=bool(shell))
    result, style = graded.result, text.Style(WIDTH, has_colour=bool(shell))
    print("\n".join(text.heading(result, style)))
    for outcome in result.problems:
        lines = list(text.problem_lines(outcome, style, with_hidden=False))
        print("\n".join(lines), flush=True)
        for picture in _pictures(graded, outcome) if shell else ():
            shell.display_pub.publish(picture)
    if lines[-1]:
        print()
    print("\n".join(style.wrap(wording.students_summary(result))))


def _work(shell: Any, folder: Path, lab: "Lab") -> "Intake":
    from autograder.engine.intake.kernel import live_cells
    from autograder.engine.intake.program import Intake, helpers_beside, without_checker
    from autograder.engine.sandbox.session import Program

    if not shell or {str(name).lower() for name in shell.user_ns}.isdisjoint(lab.functions):
        work = work_in(folder, lab)
        note = f"No function of the lab is defined here, so this checked the saved {work.path}."
        return replace(work, note=note) if work.program else work
    cells = live_cells(shell.history_manager.input_hist_raw, shell.user_ns, lab.functions)
    files = without_checker(files_near(folder, lab))
    helpers = helpers_beside(PurePosixPath(), files, lab.name)
    return Intake(Program(cells, helpers, is_notebook=True))


def _pictures(graded: "Graded", problem: ProblemResult) -> Iterator[dict[str, str]]:
    from autograder.engine.feedback.pages import paths_figure

    for paths in [finding.paths for finding in problem.findings if finding.paths][:1]:
        yield {"text/html": paths_figure(paths), "text/plain": "<Your path beside the method's>"}
    for png in graded.pictures.get(problem.number, []):
        yield {"image/png": b64encode(png).decode(), "text/plain": "<Your figure>"}
