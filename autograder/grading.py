"""Grades one submission. Every door comes through here."""

import sys
import traceback
from dataclasses import dataclass, field

from autograder.checks.definitions import Lab, Tolerance
from autograder.checks.judge import run_checks
from autograder.checks.rubric import blank_result
from autograder.checks.runner import Runner
from autograder.intake.files import File
from autograder.intake.program import Intake, take_in
from autograder.result import Result, Status
from autograder.sandbox.launcher import Launcher
from autograder.sandbox.policy import Policy
from autograder.sandbox.session import Assignment, Program, Session
from autograder.settings import Settings

MAX_TOP_LEVEL_NOTES = 5


@dataclass
class Graded:
    result: Result
    #: The student's figures as PNG, by problem.
    pictures: dict[int, list[bytes]] = field(default_factory=dict)
    measurements: list[tuple[Tolerance, float]] = field(default_factory=list)


@dataclass(frozen=True)
class Grader:
    lab: Lab
    settings: Settings
    launcher: Launcher
    policy: Policy = field(default_factory=Policy)
    pictures: bool = False
    only_problem: int | None = None
    stop_at_failure: bool = False

    def grade(self, intake: Intake) -> Graded:
        """Always gives a result: what cannot be graded gets a status that says why."""
        graded = Graded(blank_result(self.lab, self.settings, self.only_problem))
        if not intake.program:
            give_up(graded.result, intake.status, intake.note)
            return graded
        if intake.note:
            graded.result.notes.append(intake.note)
        try:
            self._grade(intake.program, graded)
        except Exception:
            mark_grader_fault(graded.result, traceback.format_exc(limit=-3))
        if intake.passed_over and graded.result.points < graded.result.max_points:
            others = ", ".join(intake.passed_over)
            graded.result.attention.append(f"Lost points, and sent other work too: {others}.")
        return graded

    def grade_files(self, files: list[File]) -> Graded:
        return self.grade(take_in(files, self.lab.name, self.lab.functions))

    def _grade(self, program: Program, graded: Graded) -> None:
        lab, result = self.lab, graded.result
        assignment = Assignment(lab.name, lab.functions, lab.files)
        with Session(self.launcher, self.policy, self.settings, assignment, program) as session:
            result.not_enforced = session.not_enforced
            if session.syntax_error:
                python = f"Python {sys.version_info.major}.{sys.version_info.minor}"
                message = f"{python} cannot read your file. {session.syntax_error}"
                give_up(result, Status.SYNTAX_ERROR, message)
                return
            for error in list(session.top_level_errors.values())[:MAX_TOP_LEVEL_NOTES]:
                result.notes.append(f"A top-level line failed; the rest was still loaded. {error}")
            run = Runner(session, lab, self.settings.seed, pictures=self.pictures)
            run_checks(run, result, stop_at_failure=self.stop_at_failure)
            graded.pictures, graded.measurements = run.pictures, run.measurements
            result.attention += _needs_a_look(session, result)


def give_up(result: Result, status: Status, message: str) -> None:
    result.status = status
    result.notes.append(message)
    result.attention.append(message)
    for check in result.checks:
        check.message = check.message or ("" if check.passed else "Not run.")


def mark_grader_fault(result: Result, detail: str) -> None:
    give_up(result, Status.GRADER_ERROR, "The grader could not finish.")
    result.attention.append(detail)


def _needs_a_look(session: Session, result: Result) -> list[str]:
    reasons = [f"Ran out of time in {name}." for name in sorted(session.overran)]
    if result.points < result.max_points:
        reasons += [
            f"Lost points, and an import failed: {error.source}"
            for error in session.top_level_errors.values()
            if error.kind in ("ModuleNotFoundError", "ImportError")
        ]
    if result.points == 0:
        reasons.append("Earned no points.")
    return reasons
