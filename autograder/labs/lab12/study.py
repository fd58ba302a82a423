"""Runs a student's timing study, and finds each run that happened among the plotted points."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...checks import Failure, Observation, Runner, Setup, Tolerance, once
from ...sandbox.observation import Axes, LibraryCall
from ...sandbox.wire import Remote
from ..common.plots import require_figure
from ..common.problems import Array, rosenbrock
from ..common.solvers import as_array, unpack_answer
from . import stand_ins

N = 4
SCIPY = "scipy.optimize.fmin_bfgs"
METHODS = ("newton", "bfgs", SCIPY)
TIMES = Tolerance("plotted times", 0.02)
UNITS = (1.0, 1e3, 1e6, 1e9, 1 / 60)
# Logarithms plotted on linear axes are the business of the check on the axes.
READINGS: tuple[Callable[[Array], Array], ...] = (lambda v: v, lambda v: 10**v, np.exp)


@dataclass
class Trial:
    """One method's run from one start."""

    method: str
    start: tuple[float, ...]
    calls: list[LibraryCall] = field(default_factory=list)

    @property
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

    trial: Trial
    by_count: Array
    by_time: Array
    time_error: float
    time_axis: int

    @property
    def by_both(self) -> Array:
        return np.intersect1d(self.by_count, self.by_time)


@dataclass
class Study:
    seen: Observation
    has_stand_ins: bool
    trials: list[Trial]
    #: The name of a method that was run on something other than Rosenbrock.
    off_topic: str = ""
    sightings: list[Sighting] = field(default_factory=list)
    xy: Array = field(default_factory=lambda: np.empty((0, 2)))
    colours: list[str] = field(default_factory=list)
    panels: list[Axes] = field(default_factory=list)

    @property
    def methods(self) -> list[str]:
        return [method for method in METHODS if self.starts(method)]

    def starts(self, method: str) -> set[tuple[float, ...]]:
        return {trial.start for trial in self.trials if trial.method == method}

    @property
    def shared_starts(self) -> set[tuple[float, ...]]:
        return set.intersection(*map(self.starts, self.methods or METHODS))

    def of(self, method: str) -> list[Sighting]:
        return [sighting for sighting in self.sightings if sighting.trial.method == method]

    def unseen(self, method: str, by: str) -> list[Sighting]:
        """The trials whose count or time is missing, less one spare for a warm-up run."""
        missing = [s for s in self.of(method) if not len(getattr(s, by))]
        required = [s for s in missing if not s.trial.may_be_left_out]
        if len(missing) == len(self.of(method)):
            return missing
        return required[max(0, min(1, len(self.of(method)) - N)) :]

    def points(self, method: str) -> list[Array]:
        """The plotted points that may stand for each trial, going by what was plotted rightly."""
        ways = [by for by in ("by_count", "by_time") if not self.unseen(method, by)]
        ways = ways[-1:] if self.unseen(method, "by_both") else ways
        if not ways:
            return []
        sure = [s for s in self.of(method) if not s.trial.may_be_left_out] or self.of(method)
        found = [np.intersect1d(getattr(s, ways[0]), getattr(s, ways[-1])) for s in sure]
        return [indices for indices in found if len(indices)]

    @property
    def plotted(self) -> list[str]:
        """The methods whose counts or whose times are all in the figure."""
        complete = [
            m
            for m in self.methods
            if not (self.unseen(m, "by_count") and self.unseen(m, "by_time"))
        ]
        return [method for method in complete if self.of(method)]

    @property
    def merit(self) -> int:
        matched = sum(
            not self.unseen(m, by) for m in self.plotted for by in ("by_count", "by_time")
        )
        shares = len(self.shared_starts) >= N
        return self.seen.returned * (1 + len(self.methods) + matched + shares)


@once
def best_study(run: Runner) -> Study:
    """With the student's own solvers if all goes well; their faults cost nothing here."""
    is_stuck = bool({"newton", "bfgs"} & run.session.overran)
    study = conduct(run, N, use_stand_ins=is_stuck, real_calls=2 * N + 2)
    run.keep_pictures()
    if study.merit < 11 and not is_stuck:
        other = conduct(run, N, use_stand_ins=True, real_calls=2 * N + 2)
        solvers_work = not any(problem in (1, 2) for problem, _ in run.failed_checks)
        if other.merit > study.merit or (other.merit == study.merit and not solvers_work):
            study = other
            run.keep_pictures()
    run.require_answer(study.seen)
    return study


def real_study(run: Runner) -> Study:
    """A study that compares at least two methods."""
    study = best_study(run)
    if len(study.methods) < 2:
        raise method_missing(study)
    return study


def plotted_study(run: Runner) -> Study:
    """A study with real results in its figure, so that an invented plot earns nothing."""
    study = real_study(run)
    require_figure(study.seen)
    if not study.plotted:
        raise Failure(
            "The plotted points show neither the times nor the iteration counts of the runs "
            "that prob3 made.",
            "Each run is one point, with its time on one axis and its count on the other.",
            "the plot does not show the runs",
        )
    return study


def method_missing(study: Study) -> Failure:
    missing = " or ".join(method for method in METHODS if method not in study.methods)
    return Failure(
        f"prob3 never called {missing}.",
        "Run all three methods from each start, calling newton and bfgs by those names.",
        "a method is not run",
    )


def conduct(run: Runner, starts: int, *, use_stand_ins: bool, real_calls: int) -> Study:
    replacements = stand_ins.for_study(run) if use_stand_ins else {}
    setup = Setup(watch=("newton", "bfgs"), stand_ins=replacements, real_calls=real_calls)
    about = "with working solvers in place of your newton and bfgs" if use_stand_ins else ""
    seen = run.attempt("prob3", starts, setup=setup, about=about)
    study = Study(seen, use_stand_ins, _trials(seen))
    first_calls = {trial.method: trial.calls[0] for trial in reversed(study.trials)}
    study.off_topic = next((m for m, c in first_calls.items() if not _on_rosenbrock(run, c)), "")
    for axes in seen.axes:
        for series in axes.series:
            study.xy = np.vstack([study.xy, series.points])
            study.colours += series.colours
            study.panels += [axes] * len(series.points)
    real = [trial for trial in study.trials if not any(call.replayed for call in trial.calls)]
    study.sightings = _best_sightings(real, study.xy[:5000])
    return study


def _trials(seen: Observation) -> list[Trial]:
    trials: dict[tuple[str, tuple[float, ...]], Trial] = {}
    for call in seen.calls("watched", "optimize"):
        chosen = call.kwargs.get("method") or (call.args[3:] or ["BFGS"])[0]
        is_bfgs = call.name.endswith("minimize") and str(chosen).upper() == "BFGS"
        method = SCIPY if is_bfgs else call.name
        points = (as_array(value, 2) for value in [call.kwargs.get("x0"), *call.args])
        start = next((point for point in points if point is not None), None)
        if method in METHODS and start is not None:
            key = (method, tuple(start))
            trials.setdefault(key, Trial(*key)).calls.append(call)
    return list(trials.values())


def _on_rosenbrock(run: Runner, call: LibraryCall) -> bool:
    point = np.array([0.7, -1.3])
    known = [function(point) for function in rosenbrock(point).functions.values()]
    given = [*call.args, *(value for key, value in call.kwargs.items() if key != "callback")]
    for function in (value for value in given if isinstance(value, Remote)):
        value = run.session.ask(function, point)
        readings = [(as_array(value, *np.shape(right)), right) for right in known]
        fitting = [(array, right) for array, right in readings if array is not None]
        if isinstance(value, np.ndarray) and not fitting:
            return False
        if fitting and not np.allclose(*fitting[0], rtol=1e-3):
            return False
    return True


def _best_sightings(trials: list[Trial], xy: Array) -> list[Sighting]:
    """Try each way of reading the axes, and keep the one that accounts for the most."""
    facts = [(trial, np.array(trial.counts), np.array(trial.seconds)) for trial in trials]
    best: list[Sighting] = []
    best_found = -1
    for reading in _readings(xy):
        sightings = [_sight(*fact, *reading) for fact in facts]
        found = sum(bool(len(s.by_count)) + bool(len(s.by_time)) for s in sightings)
        if found > best_found:
            best, best_found = sightings, found
        if found == 2 * len(trials):
            break
    return best


def _readings(xy: Array) -> Iterator[tuple[Array, Array, int]]:
    for read, unit, time_axis in itertools.product(READINGS, UNITS, (0, 1)):
        yield read(xy[:, time_axis]) / unit, read(xy[:, 1 - time_axis]), time_axis


def _sight(
    trial: Trial, right_counts: Array, seconds: Array, times: Array, counts: Array, time_axis: int
) -> Sighting:
    by_count = np.flatnonzero((np.abs(counts[:, None] - right_counts) < 1e-6).any(axis=1))
    rounding = next(
        (10.0**-d / 2 for d in (3, 4, 5) if np.allclose(times.round(d), times, 0, 1e-12)), 0
    )
    gaps = np.maximum(np.abs(times[:, None] - seconds) - rounding, 0) / seconds
    errors = np.nan_to_num(gaps, nan=np.inf).min(axis=1)
    by_time = np.flatnonzero(errors <= TIMES.limit)
    return Sighting(trial, by_count, by_time, float(errors.min(initial=np.inf)), time_axis)
