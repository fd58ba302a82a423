"""Mends one problem's slips in turn, and confirms each mended program in a fresh worker."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace

from autograder.checks import Check, Lab, Problem, Runner
from autograder.checks.crashes import NOTHING_TO_MEND
from autograder.checks.judge import run_checks
from autograder.checks.rubric import blank_result
from autograder.result import CheckResult, ProblemResult, Slip
from autograder.sandbox.session import Program, Session
from autograder.settings import Settings
from autograder.slips.candidates import Source
from autograder.slips.edits import STRUCTURAL
from autograder.slips.renumbering import Renumbering
from autograder.slips.search import SERIOUS, Found, Search, share_of
from autograder.slips.trial_runner import Work

MAX_SLIPS, MAX_OTHER_LINES = 2, 2
#: Units of work for a serious failure, for a minor one, and for a whole problem.
EFFORT, MINOR_EFFORT, MAX_EFFORT = 2500, 600, 3500
#: An edited function that runs this long is stuck inside a library. Steps bound all the rest.
TRIAL_SECONDS = 3.0


@dataclass(frozen=True)
class Mended:
    """The program once this slip, and those before it, are mended."""

    slip: Slip
    program: Program
    #: How it does on the public checks.
    outcome: ProblemResult
    #: The other mended programs that the public checks cannot tell from it, each with its edit.
    rivals: tuple[tuple[Program, str], ...]


class Mender:
    def __init__(
        self,
        lab: Lab,
        settings: Settings,
        open_session: Callable[[Program, Settings], Session],
        seconds: float,
    ) -> None:
        self._lab, self._settings, self._open = lab, settings, open_session
        #: A backstop, far above what the counted work takes.
        self.seconds_left = seconds
        self.ran_out_of_time = False

    def mend(self, program: Program, problem: Problem, outcome: ProblemResult) -> list[Mended]:
        steps: list[Mended] = []
        work, original, useful, is_doubtful = Work(), program, 0, False
        left_alone = set(self._lab.functions) - set(problem.functions)
        while len(steps) < MAX_SLIPS and (targets := targets_in(outcome)) and self._has_time():
            source = Source(program, self._lab.functions, left_alone)
            found = self._search(source, problem, outcome, targets, work)
            if not found:
                break
            mended = found.edit.applied_to(source.program)
            helper = source.name_of(found.edit.block)
            if helper not in ("", *problem.functions) and self._harms_another_problem(
                source, mended, problem, helper
            ):
                left_alone.add(helper)
                continue
            after = self.judge(mended, problem, hidden=False)
            if not _failing(after) <= _failing(outcome):
                break
            slip = _slip(found, Renumbering(original, program))
            rivals = tuple((edit.applied_to(source.program), edit.diff) for edit in found.rivals)
            steps.append(Mended(slip, mended, after, rivals))
            # A doubtful edit counts only if nothing fails once the next slip is mended too.
            is_doubtful |= not found.is_sure
            if _failing(after) < _failing(outcome) and not (is_doubtful and targets_in(after)):
                useful = len(steps)
            program, outcome = mended, after
        return steps[:useful]

    def judge(self, program: Program, problem: Problem, *, hidden: bool) -> ProblemResult:
        result = blank_result(self._lab, self._settings, problem.number)
        with self._session(program, self._settings.limits.call_seconds) as session:
            run = Runner(session, self._lab, self._settings.seed, pictures=False)
            run_checks(run, result, public=True)
            if hidden:
                run_checks(run, result, public=False)
        self.seconds_left -= session.spent
        self._has_time()
        return result.problems[0]

    def _harms_another_problem(
        self, source: Source, mended: Program, problem: Problem, helper: str
    ) -> bool:
        """If it does, the helper is right, and the slip is in how this problem uses it."""
        users = source.users_of(helper)
        for other in self._lab.problems:
            if other != problem and users.intersection(other.functions):
                failing = _failing(self.judge(mended, other, hidden=False))
                if failing and failing - _failing(self.judge(source.program, other, hidden=False)):
                    return True
        return False

    def _search(
        self,
        source: Source,
        problem: Problem,
        outcome: ProblemResult,
        targets: list[CheckResult],
        work: Work,
    ) -> Found | None:
        counted = {r.name for r in outcome.checks if r.cause not in NOTHING_TO_MEND}
        checks = [c for c in self._lab.checks_of(problem) if c.public and c.name in counted]
        by_name: dict[str, Check] = {check.name: check for check in checks}
        seconds, started = self.seconds_left, time.thread_time()
        with self._session(source.program, TRIAL_SECONDS) as session, ExitStack() as at_end:

            def is_out_of_time() -> bool:
                self.seconds_left = seconds - session.spent - (time.thread_time() - started)
                return not self._has_time()

            at_end.callback(is_out_of_time)  # A search that tries no edit has still taken time.
            failing = _failing(outcome) & counted
            search = Search(session, self._lab, checks, failing, work, is_out_of_time)
            hopeless: set[str] = set()
            for target in targets:
                if target.function in hopeless or work.done >= MAX_EFFORT:
                    continue
                is_serious = share_of(_at_stake(outcome, target) & failing, checks) >= SERIOUS
                effort = min(EFFORT if is_serious else MINOR_EFFORT, MAX_EFFORT - work.done)
                if found := search.mend(
                    source, by_name[target.name], effort, is_minor=not is_serious
                ):
                    return found
                if is_serious:  # An edit that passes a later check of it would be mere luck.
                    hopeless.add(target.function)
        return None

    def _session(self, program: Program, call_seconds: float) -> Session:
        limits = replace(
            self._settings.limits,
            call_seconds=min(call_seconds, self._settings.limits.call_seconds),
            submission_seconds=self.seconds_left,
        )
        return self._open(program, replace(self._settings, limits=limits))

    def _has_time(self) -> bool:
        self.ran_out_of_time |= self.seconds_left <= 0
        return self.seconds_left > 0


def targets_in(outcome: ProblemResult) -> list[CheckResult]:
    return [
        check
        for check in outcome.checks
        if check.public and check.status == "failed" and not check.follows
        if check.cause not in NOTHING_TO_MEND
    ]


def _at_stake(outcome: ProblemResult, target: CheckResult) -> set[str]:
    """It, and the checks whose failures have no other known cause."""
    unexplained = (c for c in outcome.checks if not c.cause and c.function in ("", target.function))
    return {target.name, *(check.name for check in unexplained)}


def _failing(outcome: ProblemResult) -> frozenset[str]:
    return frozenset(check.name for check in outcome.checks if check.public and not check.passed)


def _slip(found: Found, renumbering: Renumbering) -> Slip:
    edit, cell = found.edit, found.edit.block.cell
    kinds = STRUCTURAL if edit.kind in STRUCTURAL else (edit.kind,)
    alike = (rival for rival in found.rivals if rival.kind in kinds)
    lines = (renumbering.line(cell, each.line_in_cell) for each in (edit, *alike))
    line, *also = dict.fromkeys(lines)
    others = sorted(also[:MAX_OTHER_LINES])
    return Slip(cell, line, renumbering.source(cell, line), edit.kind.value, edit.diff, others)
