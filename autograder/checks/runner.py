"""A check's way to the student's code."""

import functools
import zlib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from autograder.checks.crashes import explain
from autograder.checks.definitions import Failure, Lab, Tolerance
from autograder.checks.words import call_text
from autograder.sandbox.observation import Observation, Setup
from autograder.sandbox.session import Session

T = TypeVar("T")
PLAIN = Setup()


class Runner:
    def __init__(self, session: Session, lab: Lab, seed: int, *, pictures: bool) -> None:
        self.lab, self.seed, self.session = lab, seed, session
        self._wants_pictures = pictures
        self.problem = 0
        self.latest: Observation | None = None
        self.failed_checks: set[tuple[int, str]] = set()
        self.pictures: dict[int, list[bytes]] = {}
        #: Each comparison made, as (tolerance, error).
        self.measurements: list[tuple[Tolerance, float]] = []
        self.memory: dict[Any, tuple[Any, Observation | None]] = {}

    def attempt(
        self, function: str, /, *args: Any, about: str = "", setup: Setup = PLAIN, **kwargs: Any
    ) -> Observation:
        """Call a student's function, and report whatever happens."""
        self.latest = self.session.call(function, args, kwargs, setup)
        self.latest.text = call_text(function, args, kwargs, about)
        return self.latest

    def call(self, function: str, /, *args: Any, **kwargs: Any) -> Observation:
        """Like `attempt`, but a crash or a hang fails the check."""
        return self.require_answer(self.attempt(function, *args, **kwargs))

    def require_answer(self, seen: Observation) -> Observation:
        self.latest = seen
        if not seen.returned:
            raise explain(seen)
        return seen

    def rng(self, purpose: str) -> np.random.Generator:
        """Random numbers that depend only on the course seed and their purpose."""
        return seeded_rng(self.seed, purpose)

    def within(self, tolerance: Tolerance, error: float) -> bool:
        self.measurements.append((tolerance, float(error)))
        return bool(error <= tolerance.limit)

    def failed(self, check: str, problem: int | None = None) -> bool:
        """Whether an earlier check failed, so that this one can look past the same mistake."""
        return (problem or self.problem, check) in self.failed_checks

    def keep_pictures(self) -> None:
        """Put the latest call's figures in the report."""
        if self._wants_pictures and (images := self.session.pictures()):
            self.pictures[self.problem] = images


def seeded_rng(seed: int, purpose: str) -> np.random.Generator:
    return np.random.default_rng([seed, zlib.crc32(purpose.encode())])


def once(function: Callable[..., T]) -> Callable[..., T]:
    """Run `function(run, ...)` once a submission, however many checks ask for its outcome."""

    @functools.wraps(function)
    def remembered(run: Runner, *args: Any) -> T:
        if (function, args) not in run.memory:
            try:
                outcome: Any = function(run, *args)
            except Failure as failure:
                outcome = failure
            run.memory[function, args] = outcome, run.latest
        outcome, run.latest = run.memory[function, args]
        if isinstance(outcome, Failure):
            raise outcome
        return outcome

    return remembered
