"""Runs versions of a student's code in a worker of their own, and counts the work."""

import contextlib
import time
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from autograder.checks import Check, Failure, Observation, Problem, Runner, Setup
from autograder.checks.judge import run_checks
from autograder.checks.rubric import blank_result
from autograder.checks.runner import quietly
from autograder.checks.scripts import script_for
from autograder.explain.observe import Recording
from autograder.explain.version import Version
from autograder.result import ProblemResult
from autograder.sandbox.session import ABANDONED, Session, Trial
from autograder.settings import Settings

#: The unit of work is one short call, about a millisecond. These take about as long.
STEPS_A_UNIT, EVALUATIONS_A_UNIT, LIBRARY_CALLS_A_UNIT = 300, 12, 2
FIGURE_WORK = 50
LOST_WORKER_WORK = 500


@dataclass(frozen=True)
class Verdicts:
    """How one version did on one problem's checks."""

    version: Version
    outcome: ProblemResult
    #: By the check's name, in the checks' order.
    failures: Mapping[str, Failure]
    #: The checks that compared its numbers with the right ones.
    measured: frozenset[str]

    @classmethod
    def of(cls, version: Version, outcome: ProblemResult, run: Runner) -> "Verdicts":
        names = [check.name for check in outcome.checks]
        failures = {
            n: run.failures[key] for n in names if (key := (outcome.number, n)) in run.failures
        }
        measured = frozenset(n for n in names if (outcome.number, n) in run.measured)
        return cls(version, outcome, failures, measured)

    @property
    def in_public(self) -> "Verdicts":
        checks = [check for check in self.outcome.checks if check.public]
        names = {check.name for check in checks}
        failures = {name: failure for name, failure in self.failures.items() if name in names}
        outcome = replace(self.outcome, checks=checks)
        return Verdicts(self.version, outcome, failures, self.measured & names)

    @property
    def lost(self) -> set[str]:
        return {check.name for check in self.outcome.checks if not check.passed}


class Workshop:
    """With `is_late`, hidden checks run too. Nothing from such a one may be shown early."""

    def __init__(
        self,
        submitted: Runner,
        settings: Settings,
        session: Session,
        *,
        is_late: bool,
    ) -> None:
        self.lab, self.settings, self.is_late = submitted.lab, settings, is_late
        #: Its worker starts with the first call.
        self.session, self._renamed = session, submitted.session.loading.renamed
        public = {(c.problem.number, c.name) for c in self.lab.checks if c.public}
        self.known_failures = submitted.failed_checks & public
        self._started = time.thread_time()
        self._recordings: dict[tuple[Version, int], tuple[Observation, Recording | None]] = {}
        #: Counted in calls and steps, and never in seconds, so that every machine does the same.
        self.work = 0.0

    def __enter__(self) -> "Workshop":
        return self

    def __exit__(self, *error: object) -> None:
        self.ran_out_of_time = self.session.spent > 0 and self.seconds_left <= 0
        self.session.__exit__()

    @property
    def seconds_left(self) -> float:
        """A backstop, far above what the counted work takes."""
        spent = self.session.spent + time.thread_time() - self._started
        return self.session.allowed - spent

    def script(self, seen: Observation) -> str:
        name = self._renamed.get(seen.function, seen.function)
        return script_for(name, *seen.arguments, self.session.module_at_home)

    def judge(self, version: Version, problem: Problem) -> Verdicts:
        result, run = blank_result(self.lab, self.settings, problem.number), _Runner(self, version)
        run.failed_checks = {key for key in self.known_failures if key[0] != problem.number}
        run_checks(run, result, public=True)
        if self.is_late:
            run_checks(run, result, public=False)
        return Verdicts.of(version, result.problems[0], run)

    def proves(self, version: Version, check: Check) -> bool:
        """Random edits return all manner of things. One that breaks a check has not passed it."""
        run = _Runner(self, version, is_bounded=True)
        run.problem, run.wants_proof = check.problem.number, True
        run.draws = not check.problem.is_authors  # Drawing is slow, and their checks see no plot.
        run.failed_checks = {key for key in self.known_failures if key[0] != run.problem}
        with contextlib.suppress(Failure, ArithmeticError, LookupError, TypeError, ValueError):
            with quietly():
                check.function(run, *check.subject)
            return True
        return False

    def record(self, version: Version, seen: Observation) -> Recording | None:
        """None if the call does not go as it went before."""
        if (version, id(seen)) not in self._recordings:
            args, kwargs = seen.arguments
            replayed = replace(seen, arguments=([_replaying(a, seen) for a in args], kwargs))
            recording = self.run_recorded(version, replayed, is_bounded=bool(seen.stopped))
            is_alike = recording and (seen.stopped or _ends_alike(recording.seen, seen))
            self._recordings[version, id(seen)] = seen, recording if is_alike else None
        return self._recordings[version, id(seen)][1]

    def run_recorded(self, version: Version, seen: Observation, **changes: Any) -> Recording | None:
        again = self.repeat(version, seen, records=True, **changes)
        with contextlib.suppress(IndexError):  # The worker's numbers are not to be trusted.
            if again.record:
                return Recording(again, again.record, version.readable)
        return None

    def repeat(
        self,
        version: Version,
        seen: Observation,
        records: bool = False,
        is_bounded: bool = True,
        **changes: Any,
    ) -> Observation:
        """The same call of this version. Drawing is slow, so it is skipped where that is safe."""
        draws = bool(seen.crash and not seen.crash.is_a("NameError")) or records and seen.crash
        with quietly():
            again = self.call(
                version,
                seen.function,
                *seen.arguments,
                replace(seen.setup, **changes),
                records=records,
                draws=bool(draws),
                is_bounded=is_bounded,
            )
        return replace(again, text=seen.text, arguments=seen.arguments)

    def call(
        self,
        version: Version,
        function: str,
        args: Sequence[Any],
        kwargs: Mapping[str, Any],
        setup: Setup,
        **how: bool,
    ) -> Observation:
        supplying = {"is_supplied": version.is_supplied, "uses_formulas": self.is_late}
        trial = Trial(version.for_worker, **how, **supplying)
        seen = self.session.call(function, args, kwargs, setup, trial)
        evaluations = len(seen.evaluations) + len(seen.library_evaluations)
        self.work += 1 + seen.steps / STEPS_A_UNIT + evaluations / EVALUATIONS_A_UNIT
        self.work += len(seen.calls("watched", "optimize")) / LIBRARY_CALLS_A_UNIT
        self.work += FIGURE_WORK * len(seen.axes)
        self.work += LOST_WORKER_WORK if seen.stopped not in (None, ABANDONED) else 0
        return seen


class _Runner(Runner):
    runs_the_submission = False
    draws = True

    def __init__(self, shop: Workshop, version: Version, *, is_bounded: bool = False) -> None:
        # No public check depends on the seed, and the search must not learn it.
        seed = shop.settings.seed if shop.is_late else 0
        super().__init__(shop.session, shop.lab, seed, pictures=False)
        self._shop, self._version, self._is_bounded = shop, version, is_bounded
        self.failed_as_sent = shop.known_failures

    def _observe(
        self, function: str, args: Sequence[Any], kwargs: Mapping[str, Any], setup: Setup
    ) -> Observation:
        how = {"is_bounded": self._is_bounded, "draws": self.draws}
        seen = self._shop.call(self._version, function, args, kwargs, setup, **how)
        if self._is_bounded and seen.stopped:
            raise Failure("The edited code did not finish.")
        return seen


def _ends_alike(again: Observation, seen: Observation) -> bool:
    if again.stopped == ABANDONED or (again.crash and again.crash.kind == "TooManySteps"):
        return True
    return (again.crash and again.crash.where) == (seen.crash and seen.crash.where)


def _replaying(argument: Any, seen: Observation) -> Any:
    """A test function may keep a state, so it gives again the answers that it gave."""
    if not callable(argument) or seen.library_evaluations:
        return argument
    answers = deque(evaluation.value for evaluation in seen.evaluations_of(argument.__name__))

    def replay(*args: Any, **kwargs: Any) -> Any:
        return answers.popleft() if answers else argument(*args, **kwargs)

    replay.__name__ = argument.__name__
    return replay
