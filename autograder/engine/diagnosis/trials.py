"""Runs variants of a file's code in workers of their own, and counts the work."""

import functools
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from autograder.engine.diagnosis.recording import Recording
from autograder.engine.diagnosis.variant import Variant
from autograder.engine.judge.runner import Runner, quietly
from autograder.engine.judge.verdicts import run_checks
from autograder.engine.lab.definitions import Check, Failure, Kind, NoAnswer, Problem
from autograder.engine.lab.rubric import blank_result
from autograder.engine.result import ProblemResult
from autograder.engine.sandbox.observation import Crash, Observation, Setup
from autograder.engine.sandbox.session import ABANDONED, Session, Trial
from autograder.engine.settings import Settings

#: The unit of work is one short call, about a millisecond. These take about as long.
STEPS_A_UNIT, EVALUATIONS_A_UNIT, LIBRARY_CALLS_A_UNIT = 150, 10, 2
FIGURE_WORK, LOST_WORKER_WORK = 50, 500
#: A recorded run, or one of a mended variant, is abandoned after so many lines.
MAX_STEPS = 60_000


@dataclass(frozen=True)
class Bounds:
    """A run is abandoned after so many lines, or evaluations of test functions. 0 is no bound."""

    steps: int
    evaluations: int = 0


@dataclass(frozen=True)
class Verdicts:
    """How one variant did on one problem's checks."""

    variant: Variant
    outcome: ProblemResult
    #: By the check's name, in the checks' order.
    failures: Mapping[str, Failure]
    run: Runner

    @classmethod
    def of(cls, variant: Variant, outcome: ProblemResult, run: Runner) -> "Verdicts":
        found = {c.name: run.failures.get((outcome.number, c.name)) for c in outcome.checks}
        return cls(variant, outcome, {name: each for name, each in found.items() if each}, run)

    @property
    def in_public(self) -> "Verdicts":
        checks = [check for check in self.outcome.checks if check.public]
        return Verdicts.of(self.variant, replace(self.outcome, checks=checks), self.run)

    @property
    def lost(self) -> set[str]:
        return {check.name for check in self.outcome.checks if not check.passed}

    @property
    def lost_points(self) -> float:
        return sum(check.max_points for check in self.outcome.checks if not check.passed)

    def shows(self, kind: Kind) -> bool:
        return any(failure.kind is kind for failure in self.failures.values())


@dataclass(frozen=True)
class Attempt:
    """How one variant did on one check."""

    failure: Failure | None
    calls: list[Observation]

    @property
    def steps(self) -> int:
        return sum(call.steps for call in self.calls)

    @property
    def crash(self) -> Crash | None:
        """A check may forgive a crash that comes after all that it looks at."""
        seen = self.failure.seen if self.failure else next(reversed(self.calls), None)
        return seen.crash if seen and not seen.stopped else None


class Trials:
    """With `sees_hidden`, hidden checks run too. Nothing from such a one may be shown early.

    A variant that holds any of the solution's text runs in a worker that runs nothing else. Only
    verdicts and line numbers may be taken from its runs.
    """

    def __init__(
        self,
        submitted: Runner,
        settings: Settings,
        new_session: Callable[[], Session],
        *,
        sees_hidden: bool,
    ) -> None:
        self.submitted, self.settings, self.sees_hidden = submitted, settings, sees_hidden
        self.lab, self._started = submitted.lab, time.thread_time()
        #: By whether it runs borrowed text. Each starts its worker with the first call.
        self.sessions = {False: new_session(), True: new_session()}
        self.recordings: dict[tuple[Variant, int], tuple[Observation, Recording | None]] = {}
        #: Counted in calls and steps, and never in seconds, so that every machine does the same.
        self.work = 0.0

    def __enter__(self) -> "Trials":
        return self

    def __exit__(self, *error: object) -> None:
        self.ran_out_of_time = self.spent > 0 and self.seconds_left <= 0
        for session in self.sessions.values():
            session.__exit__()

    @property
    def spent(self) -> float:
        return sum(session.spent for session in self.sessions.values())

    @property
    def seconds_left(self) -> float:
        """A backstop, far above what the counted work takes."""
        return self.sessions[False].allowed - self.spent - (time.thread_time() - self._started)

    def judge(self, variant: Variant, problem: Problem) -> Verdicts:
        result = blank_result(self.lab, self.settings, problem.number)
        run = _Runner(self, variant, problem, Trial(variant.for_worker))
        run.steps_a_call = None if self.sees_hidden else 5 * MAX_STEPS
        if self.submitted.session.overran & {*problem.functions}:
            run.steps_a_call = MAX_STEPS // 4
        run_checks(run, result, public=True)
        if self.sees_hidden:
            run_checks(run, result, public=False)
        verdicts = Verdicts.of(variant, result.problems[0], run)
        return verdicts if self.sees_hidden else verdicts.in_public

    def attempt(
        self, variant: Variant, check: Check, like: Runner, bounds: Bounds, **how: bool
    ) -> Attempt:
        """The check is told of the earlier failures in the run `like`."""
        run = _Runner(self, variant, check.problem, Trial(variant.for_worker, collects=True, **how))
        run.remember_before(check, like)
        run.steps_left, run.evaluations_a_call = bounds.steps, bounds.evaluations
        try:
            with quietly():
                check.function(run, *check.subject)
        except Failure as failure:
            return Attempt(failure.but(seen=failure.seen or run.latest), run.calls)
        except Exception:  # Random edits return all manner of things.
            return Attempt(Failure("The check could not read the answer."), run.calls)
        return Attempt(None, run.calls)

    def repeat(
        self,
        variant: Variant,
        problem: Problem,
        seen: Observation,
        bounds: Bounds,
        **how: bool,
    ) -> Observation:
        """Only one of a check's calls. Drawing is slow, so it is left out where that is safe."""
        draws = bool(seen.crash and not seen.crash.is_a("NameError"))
        trial = Trial(variant.for_worker, collects=True, draws=draws, **how)
        run = _Runner(self, variant, problem, trial)
        run.steps_a_call, run.evaluations_a_call = bounds.steps, bounds.evaluations
        with quietly():
            again = run._observe(seen.function, *seen.arguments, seen.setup)
        return replace(again, text=seen.text, arguments=seen.arguments)

    def near_attributes(self, variant: Variant) -> list[str]:
        """Those nearest to one that its latest run asked for in vain."""
        return self.sessions[variant.is_borrowed].near_attributes()

    def recording_of_failure(self, now: Verdicts, check: Check) -> Recording | None:
        """Of the call that the check's failure is about."""
        if not (seen := now.failures[check.name].seen):
            return None
        if (key := (now.variant, id(seen))) not in self.recordings:
            args, kwargs = seen.arguments
            replayed = replace(seen, arguments=([_replaying(a, seen) for a in args], kwargs))
            bound = Bounds(MAX_STEPS // 10, 300) if seen.stopped else Bounds(0)
            again = self.repeat(now.variant, check.problem, replayed, bound, records=True)
            self.recordings[key] = seen, Recording.of(again, now.variant)
        return self.recordings[key][1]


def _replaying(argument: Any, seen: Observation) -> Any:
    """A test function may count its calls, so it answers as it did the first time."""
    if not callable(argument):
        return argument
    earlier = iter(seen.evaluations_of(argument.__name__) if not seen.library_evaluations else ())

    @functools.wraps(argument)
    def replay(*args: Any, **kwargs: Any) -> Any:
        evaluation = next(earlier, None)
        return evaluation.value if evaluation else argument(*args, **kwargs)

    return replay


class _Runner(Runner):
    runs_the_submission = False
    #: Bounds on the lines that run: in each call, or else in all of them together.
    steps_a_call: int | None = None
    steps_left: int | None = None
    evaluations_a_call = 0

    def __init__(self, trials: Trials, variant: Variant, problem: Problem, trial: Trial) -> None:
        sent = trials.submitted
        super().__init__(trials.sessions[variant.is_borrowed], sent.lab, sent.seed, sent.solution)
        self._trials, self._trial, self.problem = trials, trial, problem.number
        public = {(check.problem.number, check.name) for check in self.lab.checks if check.public}
        self.failed_checks = {key for key in sent.failed_checks & public if key[0] != self.problem}
        self.calls: list[Observation] = []

    def remember_before(self, check: Check, like: Runner) -> None:
        names = [each.name for each in self.lab.checks_of(check.problem)]
        earlier = {(self.problem, name) for name in names[: names.index(check.name)]}
        self.failed_checks |= like.failed_checks & earlier
        self.failures = {key: each for key, each in like.failures.items() if key in earlier}
        self.causes = {key: each.cause for key, each in self.failures.items()}
        self.unmet_needs = {key: n for key, n in like.unmet_needs.items() if key[1] not in names}
        self.unmet_needs |= {key: n for key, n in like.unmet_needs.items() if key in earlier}

    def _observe(
        self, function: str, args: Sequence[Any], kwargs: Mapping[str, Any], setup: Setup
    ) -> Observation:
        max_steps = self.steps_a_call if self.steps_left is None else max(self.steps_left, 1)
        trial = replace(self._trial, max_steps=max_steps, max_evaluations=self.evaluations_a_call)
        seen = self.session.call(function, args, kwargs, setup, trial)
        self.calls.append(seen)
        self._trials.work += 1 + seen.steps / STEPS_A_UNIT + seen.evaluated / EVALUATIONS_A_UNIT
        self._trials.work += len(seen.calls("watched", "optimize")) / LIBRARY_CALLS_A_UNIT
        self._trials.work += FIGURE_WORK * len(seen.axes)
        self._trials.work += LOST_WORKER_WORK if seen.stopped not in (None, ABANDONED) else 0
        if self.steps_left is not None:
            self.steps_left -= seen.steps
            if seen.stopped and not self._trial.records:
                raise NoAnswer("The edited code did not finish.").about(seen)
        return seen
