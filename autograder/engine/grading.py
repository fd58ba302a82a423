"""Grades one submission. Every entry point comes through here."""

import traceback
from dataclasses import dataclass, field, replace

from autograder.engine.diagnosis.pipeline import explain_failures
from autograder.engine.diagnosis.solution import Solution
from autograder.engine.intake.files import File
from autograder.engine.intake.program import Intake
from autograder.engine.judge.crashes import CHANGED_SIGNATURE
from autograder.engine.judge.load_notes import note_loading
from autograder.engine.judge.runner import Runner
from autograder.engine.judge.verdicts import run_checks
from autograder.engine.lab.definitions import Lab, Tolerance
from autograder.engine.lab.rubric import blank_result
from autograder.engine.result import Aside, Result, Status, counted
from autograder.engine.sandbox.launcher import Launcher
from autograder.engine.sandbox.policy import Policy
from autograder.engine.sandbox.session import Program, Session
from autograder.engine.settings import Settings

#: As shares of `submission_seconds`: the time for the checks and the search for slips together,
#: and the most and the least that is set aside for the search.
OVERALL, MOST_FOR_SEARCH, LEAST_FOR_SEARCH = 1.1, 0.6, 0.1
#: An edited function that runs this long is stuck inside a library. Steps bound all the rest.
TRIAL_SECONDS = 3.0


@dataclass
class Graded:
    result: Result
    #: The student's figures as PNG, by problem.
    pictures: dict[int, list[bytes]] = field(default_factory=dict)
    measurements: list[tuple[Tolerance, float]] = field(default_factory=list)
    program: Program | None = None


@dataclass(frozen=True)
class Grader:
    lab: Lab
    settings: Settings
    launcher: Launcher
    policy: Policy = field(default_factory=Policy)
    pictures: bool = False
    only_problem: int | None = None
    stop_at_failure: bool = False
    #: The lab holds only its public checks, so the credit for a slip cannot be known.
    public_only: bool = False
    #: Without it the checks' verdicts stand alone, with no findings and no credit.
    explains: bool = True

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
        if intake.passed_over and _lost_points(graded.result):
            others = ", ".join(intake.passed_over)
            graded.result.attention.append(f"Lost points, and sent other work too: {others}.")
        return graded

    def grade_files(self, files: list[File]) -> Graded:
        return self.grade(self.lab.take_in(files))

    def _grade(self, program: Program, graded: Graded) -> None:
        result, seconds = graded.result, self.settings.limits.submission_seconds
        graded.program = program
        with self._session(program, self.settings) as session:
            result.not_enforced = session.not_enforced
            numbers = [problem.number for problem in result.problems]
            problems = [problem for problem in self.lab.problems if problem.number in numbers]
            functions = [name for problem in problems for name in problem.functions]
            note_loading(result, session.loading, functions, program)
            solution = Solution.of(self.lab, self.settings, self.launcher)
            run = Runner(session, self.lab, self.settings.seed, solution, pictures=self.pictures)
            run_checks(run, result, public=True, stop_at_failure=self.stop_at_failure)
            # Set aside now, so that what the search finds cannot depend on a hidden check's time.
            set_aside = max(LEAST_FOR_SEARCH * seconds, MOST_FOR_SEARCH * seconds - session.spent)
            if run.failures:
                session.allowed = min(seconds, OVERALL * seconds - set_aside)
            run.wants_pictures &= self.settings.shows_hidden
            run_checks(run, result, public=False, stop_at_failure=self.stop_at_failure)
        graded.pictures, graded.measurements = run.pictures, run.measurements
        for outcome in result.problems:
            outcome.drawn_with = run.drawn_with.get(outcome.number, "")

        def new_session(is_hidden: bool, used: float) -> Session:
            limits = self.settings.limits
            allowed = OVERALL * seconds - session.spent - used if is_hidden else set_aside
            call = limits.call_seconds if is_hidden else min(limits.call_seconds, TRIAL_SECONDS)
            limits = replace(limits, call_seconds=call, submission_seconds=allowed)
            return self._session(program, replace(self.settings, limits=limits))

        if run.failures and self.explains and not self.stop_at_failure:
            explain_failures(run, result, self.settings, new_session, public_only=self.public_only)
        result.attention += _needs_a_look(session, result)

    def _session(self, program: Program, settings: Settings) -> Session:
        return Session(self.launcher, self.policy, settings, self.lab.assignment, program)


def give_up(result: Result, status: Status, message: str) -> None:
    result.status = status
    result.notes.append(message)
    result.attention.append(message)
    for check in result.checks:
        check.message = check.message or ("" if check.passed else "Not run.")


def mark_grader_fault(result: Result, detail: str) -> None:
    give_up(result, Status.GRADER_ERROR, "The grader could not finish.")
    result.attention.append(detail)


def _lost_points(result: Result) -> bool:
    return any(problem.points < problem.max_points for problem in counted(result.problems))


def _needs_a_look(session: Session, result: Result) -> list[str]:
    reasons: list[str] = [Aside(f"Ran out of time in {name}.") for name in sorted(session.overran)]
    if _lost_points(result):
        reasons += [
            f"Lost points, and an import failed: {error.source}"
            for error in session.loading.failed.values()
            if error.kind in ("ModuleNotFoundError", "ImportError")
        ]
    reasons += [
        Aside(f"Problem {problem.number} could not be called: {finding.statement}")
        for problem in result.problems
        for finding in problem.findings
        if finding.cause == CHANGED_SIGNATURE and not any(c.passed for c in problem.checks)
    ]
    if session.was_garbled:
        reasons.append("The grader could not read an answer, which may not be the student's fault.")
    if result.points == 0:
        reasons.append(Aside("Earned no points."))
    return reasons
