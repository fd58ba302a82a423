"""Runs a student's timing study, lending it working solvers where that is fair."""

from dataclasses import dataclass, field

import numpy as np

from autograder.checks import Failure, Observation, Runner, Setup, once
from autograder.checks.iterative.solvers import as_array
from autograder.checks.plotting import require_figure
from autograder.engine.diagnosis import locate
from autograder.engine.sandbox.observation import Axes, LibraryCall
from autograder.engine.sandbox.wire import Remote
from autograder.labs.common.problems import Array, rosenbrock
from autograder.labs.lab12 import stand_ins
from autograder.labs.lab12.study.trials import (
    METHODS,
    Sighting,
    TimedRun,
    best_sightings,
    read_trials,
)

N = 4
RUNS_MISSING = "runs missing from the plot"
EXACT = 3e-4


@dataclass
class Study:
    seen: Observation
    was_lent: bool
    trials: list[TimedRun]
    #: The name of a method that was run on something other than Rosenbrock.
    off_topic: str = ""
    sightings: list[Sighting] = field(default_factory=list)
    xy: Array = field(default_factory=lambda: np.empty((0, 2)))
    colours: list[str] = field(default_factory=list)
    panels: list[Axes] = field(default_factory=list)
    #: For each plotted point, the line that drew it.
    drawn_at: list[str] = field(default_factory=list)

    def call_of(self, method: str) -> str:
        """The line that runs it."""
        return next(t.calls[0].where for t in reversed(self.trials) if t.method == method)

    def drawing(self, method: str = "") -> locate.Spot:
        """The lines that plot its points; or, if none does, all that plot."""
        own = [
            self.drawn_at[i] for points in (self.points(method) if method else []) for i in points
        ]
        return locate.lines(*(own or self.drawn_at))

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
        return [
            method
            for method in self.methods
            if self.of(method) and (not self.unseen(method, "by_count") or self._is_timed(method))
        ]

    def _is_timed(self, method: str) -> bool:
        """Invented numbers can come near a run's time, but only a measured one equals it."""
        errors = [each.time_error for each in self.of(method) if len(each.by_time)]
        return not self.unseen(method, "by_time") and bool(np.percentile(errors, 70) < EXACT)

    @property
    def flaws(self) -> int:
        """How many things it gets wrong, to choose between two runs. A crash outweighs all."""
        flaws = [len(self.shared_starts) < N]
        for method in METHODS:
            flaws.append(method not in self.methods)
            for by in ("by_count", "by_time", "by_both"):
                flaws.append(method not in self.plotted or bool(self.unseen(method, by)))
        return flaws.count(True) + (0 if self.seen.returned else 100)


@once
def best_study(run: Runner) -> Study:
    """With the student's own solvers if all goes well; their faults cost nothing here."""
    is_stuck = bool({"newton", "bfgs"} & run.session.overran)
    study = conduct(run, N, lends=is_stuck, real_calls=2 * N + 2)
    run.keep_pictures()
    if study.flaws and not is_stuck:
        other = conduct(run, N, lends=True, real_calls=2 * N + 2)
        solvers_work = not any(problem in (1, 2) for problem, _ in run.failed_checks)
        if other.flaws < study.flaws or (other.flaws == study.flaws and not solvers_work):
            study = other
            run.keep_pictures()
    run.latest = study.seen
    if not study.plotted:
        run.require_answer(study.seen)
    run.grade_despite_crash(study.seen)
    return study


def comparing_study(run: Runner) -> Study:
    """A study that compares at least two methods."""
    study = best_study(run)
    if len(study.methods) < 2:
        raise method_missing(study)
    return study


def plotted_study(run: Runner) -> Study:
    """A study with real results in its figure, so that an invented plot earns nothing."""
    study = comparing_study(run)
    require_figure(study.seen)
    if not study.plotted:
        raise Failure(
            "The plotted points show neither the times nor the iteration counts of the runs "
            "that prob3 made.",
            "Each run is one point, with its time on one axis and its count on the other.",
            "the plot does not show the runs",
        ).at(study.drawing())
    return study


def method_missing(study: Study) -> Failure:
    missing = " or ".join(method for method in METHODS if method not in study.methods)
    calls = study.seen.calls("optimize", "watched")
    known = {trial.calls[0].where for trial in study.trials}
    strays = [call.where for call in calls if call.where not in known]
    return Failure(
        f"prob3 never called {missing}.",
        "Run all three methods from each start, calling newton and bfgs by those names.",
        "a method is not run",
    ).at(locate.lines(*(strays[:1] or [call.where for call in calls])))


def conduct(run: Runner, starts: int, *, lends: bool, real_calls: int) -> Study:
    replacements = stand_ins.for_study(run) if lends else {}
    setup = Setup(watch=("newton", "bfgs"), stand_ins=replacements, real_calls=real_calls)
    about = "with working solvers in place of your newton and bfgs" if lends else ""
    seen = run.attempt("prob3", starts, setup=setup, about=about)
    study = Study(seen, lends, read_trials(seen))
    first_calls = {trial.method: trial.calls[0] for trial in reversed(study.trials)}
    study.off_topic = next((m for m, c in first_calls.items() if not _on_rosenbrock(run, c)), "")
    for axes in seen.axes:
        for series in axes.series:
            study.xy = np.vstack([study.xy, series.points])
            study.colours += series.colours
            study.panels += [axes] * len(series.points)
            study.drawn_at += [series.where] * len(series.points)
    real = [trial for trial in study.trials if not any(call.replayed for call in trial.calls)]
    study.sightings = best_sightings(real, study.xy[:5000])
    return study


def _on_rosenbrock(run: Runner, call: LibraryCall) -> bool:
    point = np.array([0.7, -1.3])
    known = [function(point) for function in rosenbrock(point).functions.values()]
    given = [*call.args, *(value for key, value in call.kwargs.items() if key != "callback")]
    values = [run.session.ask(each, point) for each in given if isinstance(each, Remote)]
    for value in values:
        readings = [(as_array(value, *np.shape(right)), right) for right in known]
        fitting = [(array, right) for array, right in readings if array is not None]
        if isinstance(value, np.ndarray) and not fitting:
            return False
        if fitting and not np.allclose(*fitting[0], rtol=1e-3):
            return False
    if call.group == "watched" and values and all(value is not None for value in values):
        return any(as_array(value, 2) is not None for value in values)  # One must be the gradient.
    return True
