"""Problem 5, on a second data set."""

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import optimize

from autograder.checks import Failure, Runner, once
from autograder.checks.runner import seeded_rng
from autograder.labs.common.hidden.replay import path_of
from autograder.labs.common.hidden.seeded import first_suitable
from autograder.labs.common.problems import Array
from autograder.labs.lab12 import CENSUS
from autograder.labs.lab12.census import FILENAME, LOGISTIC, MODELS, PARAMETERS, Dataset, Fit, Model
from autograder.labs.lab12.census_runs import census, census_fit, conduct
from autograder.labs.lab12.census_verdicts import check_curves, check_model
from autograder.labs.lab12.hidden.references import gauss_newton
from autograder.labs.lab12.public.census import FITS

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
def _second_dataset(seed: int, first: tuple[tuple[float, float], ...]) -> Dataset:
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


def _fit_second(run: Runner, filename: str) -> Fit:
    """How gauss_newton copes with a singular system was judged on the census, and only there."""
    data = _second_dataset(run.seed, tuple(map(tuple, census(run).table)))
    first = census_fit(run)
    fit = conduct(run, data, filename, use_stand_in=first.has_stand_in)
    if fit.merit < 3 and fit.seen.calls("watched") and not first.has_stand_in:
        other = conduct(run, data, filename, use_stand_in=True)
        fit = other if other.merit > fit.merit else fit
    run.require_answer(fit.seen)
    return fit


@once
def _named_fit(run: Runner) -> Fit:
    return _fit_second(run, OTHER_FILENAME)


def _ignores_filename(run: Runner) -> bool:
    """It draws the census, or draws no data and returns what it did for the census."""
    fit, first = _named_fit(run), census_fit(run)
    if Fit(fit.seen, first.data).data_points()[0] < 1e-3:
        return True
    same = [
        np.array_equal(x, first.parameters.get(model, [])) for model, x in fit.parameters.items()
    ]
    return fit.data_points()[0] > 1e-3 and bool(same) and all(same)


@once
def _second_fit(run: Runner) -> Fit:
    """An ignored filename costs once: such a file finds the new data under the old name."""
    return _fit_second(run, FILENAME) if _ignores_filename(run) else _named_fit(run)


@CENSUS.check(1)
def reads_the_named_file(run: Runner) -> None:
    """Reads the file that it is given."""
    if _ignores_filename(run):
        raise Failure(
            "That file holds other data, but prob5 still worked on the census.",
            "Load the file named by the argument.",
            "ignores filename",
        )


@CENSUS.check(1, explained_by=FITS)
def fits_other_data(run: Runner) -> None:
    """Finds both best fits on a second data set."""
    fit = _second_fit(run)
    for model, x in fit.parameters.items():
        if np.array_equal(x, census_fit(run).parameters.get(model, [])) and not run.failed(FITS[0]):
            raise Failure(
                f"On other data it returns the same {model.name} parameters as on the census.",
                "Compute the parameters from the file, each time that prob5 runs.",
                "parameters do not depend on the file",
            ).about(fit.seen)
    for model in MODELS:
        check_model(run, fit, model)


@CENSUS.check(1, explained_by=(*FITS, "plots_data_and_curves", "fits_other_data"))
def plots_other_data(run: Runner) -> None:
    """Plots the second data set and its curves."""
    check_curves(run, _second_fit(run))
