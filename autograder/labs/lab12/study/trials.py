"""Finds each run that a timing study made among its plotted points."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from autograder.checks import Observation, Tolerance
from autograder.checks.iterative.solvers import as_array, unpack_answer
from autograder.engine.sandbox.observation import LibraryCall
from autograder.labs.common.problems import Array

SCIPY = "scipy.optimize.fmin_bfgs"
METHODS = ("newton", "bfgs", SCIPY)
TIMES = Tolerance("plotted times", 0.02)
UNITS = (1.0, 1e3, 1e6, 1e9, 1 / 60)
# Logarithms plotted on linear axes are the business of the check on the axes.
READINGS: tuple[Callable[[Array], Array], ...] = (lambda v: v, lambda v: 10**v, np.exp)


@dataclass
class TimedRun:
    """One method's run from one start."""

    method: str
    start: tuple[float, ...]
    calls: list[LibraryCall] = field(default_factory=list)

    @cached_property
    def answer(self) -> tuple[Array | None, Any, int | None]:
        return unpack_answer(self.calls[0].result, 2)

    @property
    def counts(self) -> list[int]:
        """SciPy's count may include the start."""
        if self.method == SCIPY:
            made = self.calls[0].iterations
            return [] if made is None else [made, made + 1]
        return [count for c in self.calls if (count := unpack_answer(c.result, 2)[2]) is not None]

    @property
    def seconds(self) -> list[float]:
        """A student may time one run, or several together, and may average them."""
        each = [call.seconds for call in self.calls]
        totals = [
            call.seconds * k for call in self.calls for k in (call.times, call.times - 1) if k
        ]
        return [*each, *totals, sum(each), float(np.mean(each))]

    @property
    def may_be_left_out(self) -> bool:
        return self.method != SCIPY and self.answer[1] is False


@dataclass(frozen=True)
class Sighting:
    """Where a trial shows in the figure. The arrays hold indices of plotted points."""

    trial: TimedRun
    by_count: Array
    by_time: Array
    time_error: float
    time_axis: int

    @cached_property
    def by_both(self) -> Array:
        return np.intersect1d(self.by_count, self.by_time)


def read_trials(seen: Observation) -> list[TimedRun]:
    trials: dict[tuple[str, tuple[float, ...]], TimedRun] = {}
    for call in seen.calls("watched", "optimize"):
        chosen = call.kwargs.get("method") or (call.args[3:] or ["BFGS"])[0]
        is_bfgs = call.name.endswith("minimize") and str(chosen).upper() == "BFGS"
        method = SCIPY if is_bfgs else call.name
        points = (as_array(value, 2) for value in [call.kwargs.get("x0"), *call.args])
        start = next((point for point in points if point is not None), None)
        if method in METHODS and start is not None:
            key = (method, tuple(start))
            trials.setdefault(key, TimedRun(*key)).calls.append(call)
    return list(trials.values())


def best_sightings(trials: list[TimedRun], xy: Array) -> list[Sighting]:
    """Try each way of reading the axes, and keep the one that accounts for the most."""
    facts = [(trial, np.array(trial.counts), np.array(trial.seconds)) for trial in trials]
    best: list[Sighting] = []
    best_found = -1
    for reading in _readings(xy):
        sightings = [reading.sight(*fact) for fact in facts]
        found = sum(bool(len(s.by_count)) + bool(len(s.by_time)) for s in sightings)
        if found > best_found:
            best, best_found = sightings, found
        if found == 2 * len(trials):
            break
    return best


@dataclass(frozen=True)
class _Reading:
    """The plotted points, taken as seconds and counts."""

    times: Array
    counts: Array
    time_axis: int

    @cached_property
    def rounding(self) -> float:
        """How far the times may be off, if the student rounded them."""
        times = self.times
        return next(
            (10.0**-d / 2 for d in (3, 4, 5) if np.allclose(times.round(d), times, 0, 1e-12)), 0
        )

    def sight(self, trial: TimedRun, counts: Array, seconds: Array) -> Sighting:
        by_count = np.flatnonzero((np.abs(self.counts[:, None] - counts) < 1e-6).any(axis=1))
        gaps = np.maximum(np.abs(self.times[:, None] - seconds) - self.rounding, 0) / seconds
        errors = np.where(np.isnan(gaps), np.inf, gaps).min(axis=1)
        by_time = np.flatnonzero(errors <= TIMES.limit)
        return Sighting(trial, by_count, by_time, float(errors.min(initial=np.inf)), self.time_axis)


def _readings(xy: Array) -> Iterator[_Reading]:
    for read, unit, time_axis in itertools.product(READINGS, UNITS, (0, 1)):
        yield _Reading(read(xy[:, time_axis]) / unit, read(xy[:, 1 - time_axis]), time_axis)
