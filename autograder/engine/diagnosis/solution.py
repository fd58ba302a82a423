"""The lab's solution, run in a worker just as a student's file is, and what is learnt from it.

The student zip has no solution. It has what the public checks learnt, as numbers.
"""

import math
import weakref
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, TypeVar

from autograder.engine.diagnosis.model import Model
from autograder.engine.diagnosis.own_work import DataFlow
from autograder.engine.diagnosis.recording import Recording
from autograder.engine.diagnosis.trials import MAX_STEPS, Bounds, Trials, Verdicts
from autograder.engine.diagnosis.variant import Variant, as_submitted
from autograder.engine.intake.text import source_text
from autograder.engine.judge.runner import Runner
from autograder.engine.lab.definitions import Check, Lab, Mistake, Problem
from autograder.engine.sandbox.encoding import as_text, from_text
from autograder.engine.sandbox.launcher import Launcher
from autograder.engine.sandbox.observation import Observation, Setup
from autograder.engine.sandbox.policy import Policy
from autograder.engine.sandbox.session import Program, Session, Trial
from autograder.engine.settings import Settings

T = TypeVar("T")
#: Its name among a lab's published answers.
PUBLISHED = "solution"
KEPT_RECORDINGS = 8
_LATEST: weakref.WeakKeyDictionary[Launcher, dict[str, "Solution"]] = weakref.WeakKeyDictionary()


class Solution:
    def __init__(self, lab: Lab, settings: Settings, launcher: Launcher) -> None:
        self._lab, self._settings = lab, replace(settings, weights={}, labs={})
        paths = [layout.solution for layout in lab.layouts if layout.solution.exists()]
        self.is_at_hand = PUBLISHED not in lab.answers and bool(paths)
        self._program = Program([(str(p.name), source_text(p.read_bytes())) for p in paths])
        self.session = Session(launcher, Policy(), settings, lab.assignment, self._program)
        self.session.allowed = math.inf
        self._known = {key: from_text(text) for key, text in lab.answers.get(PUBLISHED, {}).items()}
        self._models: dict[str, Model] = {}
        self._mistaken: dict[Mistake, Verdicts] = {}
        self._recordings: dict[tuple[int, str], list[Recording]] = {}

    @classmethod
    def of(cls, lab: Lab, settings: Settings, launcher: Launcher) -> "Solution":
        """It is kept for the next submission."""
        checks = [check.name for check in lab.checks]
        key = repr((lab.spec, checks, settings.seed, settings.limits, settings.extra_packages))
        if launcher not in _LATEST:
            launcher.closing.callback(_forget, _LATEST.setdefault(launcher, {}))
        if key not in _LATEST[launcher]:
            _forget(_LATEST[launcher], keep=3)
            _LATEST[launcher][key] = cls(lab, settings, launcher)
        return _LATEST[launcher][key]

    def known(self, key: str, work_out: Callable[[], T]) -> T:
        """Plain data that comes from the solution. It is worked out once."""
        if key not in self._known:
            self._known[key] = work_out()
        value: T = self._known[key]
        return value

    def published(self) -> dict[str, list[str]]:
        """All that the public checks ask of it, for a solution that has been asked nothing yet."""
        for check in (check for check in self._lab.checks if check.public):
            self.model(check)
            self.data_flow(check.problem)
        return {key: as_text(value) for key, value in self._known.items()}

    def call(
        self,
        function: str,
        args: Sequence[Any],
        kwargs: Mapping[str, Any],
        setup: Setup,
        *,
        nudges: bool = False,
    ) -> Observation:
        whole = replace(self.whole, own=frozenset(self._lab.functions))
        trial = Trial(whole.for_worker if nudges else [], nudges=nudges)
        self.session.overran.clear()
        return self.session.call(function, args, kwargs, setup, trial)

    def model(self, check: Check) -> Model:
        def work_out() -> dict[str, Any]:
            return asdict(Model.of(self.recordings(check)))

        if (key := f"numbers of {check.problem.number}.{check.name}") not in self._models:
            self._models[key] = Model(**self.known(key, work_out))
        return self._models[key]

    def data_flow(self, problem: Problem) -> DataFlow:
        def work_out() -> dict[str, Any]:
            return asdict(DataFlow.of(self.variant(problem)))

        return DataFlow(**self.known(f"data flow of {problem.number}", work_out))

    def recordings(self, check: Check) -> list[Recording]:
        if not self.is_at_hand:
            return []
        if (key := (check.problem.number, check.name)) not in self._recordings:
            trials, variant = self._trials, self.variant(check.problem)
            calls = trials.attempt(
                variant, check, trials.submitted, Bounds(MAX_STEPS), records=True
            ).calls
            self._recordings[key] = [*filter(None, (Recording.of(c, variant) for c in calls))]
        self._recordings[key] = self._recordings.pop(key)  # The latest comes last.
        if len(self._recordings) > KEPT_RECORDINGS:
            del self._recordings[next(iter(self._recordings))]
        return self._recordings[key]

    def verdicts_on(self, mistake: Mistake) -> Verdicts:
        if mistake not in self._mistaken:
            problem, names = self._lab.problems[mistake.problem - 1], self._lab.functions
            program = Program([(self._program.cells[-1][0], mistake.source)])
            variant = as_submitted(program, names).for_problem(problem.functions, names)
            self._mistaken[mistake] = self._trials.judge(variant, problem)
        return self._mistaken[mistake]

    def variant(self, problem: Problem) -> Variant:
        return self._variants[problem.number]

    @cached_property
    def whole(self) -> Variant:
        return as_submitted(self._program, self._lab.functions)

    @cached_property
    def _variants(self) -> dict[int, Variant]:
        names = self._lab.functions
        return {p.number: self.whole.for_problem(p.functions, names) for p in self._lab.problems}

    @cached_property
    def _trials(self) -> Trials:
        run = Runner(self.session, self._lab, self._settings.seed, self)
        return Trials(run, self._settings, lambda: self.session, sees_hidden=True)


def _forget(solutions: dict[str, Solution], keep: int = 0) -> None:
    while len(solutions) > keep:
        solutions.pop(next(iter(solutions))).session.__exit__()
