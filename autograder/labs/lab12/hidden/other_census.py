"""A second data set for Problem 5, drawn from the course seed, and the student's fit to it."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import optimize

from autograder.checks import Runner, once, seeded_rng
from autograder.labs.common.hidden.replay import path_of
from autograder.labs.common.hidden.seeded import first_suitable
from autograder.labs.common.problems import Array
from autograder.labs.lab12.census.models import (
    FILENAME,
    LOGISTIC,
    MODELS,
    PARAMETERS,
    Dataset,
    Fit,
    Model,
)
from autograder.labs.lab12.census.runs import census, census_fit, conduct, require_some_fit
from autograder.labs.lab12.hidden.references import gauss_newton

OTHER_FILENAME = "another_country.npy"


def best_fits(table: Array, starts: Mapping[str, Any] | None = None) -> dict[str, Array]:
    starts = starts or {model.name: model.guess for model in MODELS}
    return {m.name: _fit(m, table, starts[m.name], ftol=1e-14, xtol=1e-14) for m in MODELS}


def _fit(model: Model, table: Array, start: Any, **options: float) -> Array:
    t, y = table.T
    with np.errstate(all="ignore"):
        found = optimize.leastsq(
            lambda x: model.curve(x, t) - y, start, full_output=True, **options
        )
    return np.array(found[0])


@functools.cache
def second_dataset(seed: int, first: tuple[tuple[float, float], ...]) -> Dataset:
    rng = seeded_rng(seed, "census")
    t = np.array(first)[:, 0]
    census_best = best_fits(np.array(first))

    def draw() -> Dataset:
        # Gauss-Newton needs data near the logistic guess; any later, and exponential fits stray.
        y = LOGISTIC.curve(rng.uniform([140, 0.33, -12.5], [165, 0.38, -11.5]), t)
        table = np.column_stack([t, (y * rng.normal(1, 0.02, len(t))).round(3)])
        return Dataset(table, best_fits(table, census_best))

    def suits(data: Dataset) -> bool:
        """Far from the census, yet solved from the guesses, by Gauss-Newton in 10 updates too."""
        path = path_of(gauss_newton.right, data.problem(LOGISTIC))
        errors = [data.error(LOGISTIC, x) for x in path[10:] or path[-1:]]
        errors += [data.error(model, _fit(model, data.table, model.guess)) for model in MODELS]
        apart = min(data.error(model, census_best[model.name]) for model in MODELS)
        return max(errors) < PARAMETERS.limit / 20 and apart > 20 * PARAMETERS.limit

    return first_suitable(draw, suits)


def _fit_second(run: Runner, filename: str, *, reload: bool = False) -> Fit:
    """How gauss_newton copes with a singular system was judged on the census, and only there."""
    data = second_dataset(run.seed, tuple(map(tuple, census(run).table)))
    first = census_fit(run)
    fit = conduct(run, data, filename, lends=first.was_lent, reload=reload)
    if not fit.both_models_right and fit.seen.calls("watched") and not first.was_lent:
        other = conduct(run, data, filename, lends=True, reload=reload)
        fit = other if other.is_better_than(fit) else fit
    if fit.seen.crash and fit.seen.crash == first.seen.crash:
        run.latest = fit.seen
        run.grade_despite_crash(fit.seen)
    else:
        require_some_fit(run, fit)
    return fit


@once
def _named_fit(run: Runner) -> Fit:
    return _fit_second(run, OTHER_FILENAME)


def ignores_filename(run: Runner) -> bool:
    """It draws the census, or draws no data and returns what it did for the census."""
    fit, first = _named_fit(run), census_fit(run)
    if Fit(fit.seen, first.data).data_points()[0] < 1e-3:
        return True
    same = [
        np.array_equal(x, first.parameters.get(model, []))
        for model, x in fit.parameters.items()
        if not np.array_equal(x, model.guess)
    ]
    return fit.data_points()[0] > 1e-3 and bool(same) and all(same)


@once
def second_fit(run: Runner) -> Fit:
    """An ignored filename costs once: such a file finds the new data under the old name."""
    return _fit_second(run, FILENAME, reload=True) if ignores_filename(run) else _named_fit(run)
