"""Runs a student's census fit, lending it a working gauss_newton where that is fair."""

import io
from dataclasses import replace
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, Setup, once
from autograder.checks.iterative.solvers import as_array
from autograder.engine.diagnosis import locate
from autograder.engine.judge.crashes import explain
from autograder.engine.sandbox.encoding import Opaque
from autograder.engine.sandbox.numbers import keys_in
from autograder.labs.common.problems import Array
from autograder.labs.lab12 import stand_ins
from autograder.labs.lab12.census.flaws import flaws_in, model_of
from autograder.labs.lab12.census.models import (
    CURVES,
    EXPONENTIAL,
    FILENAME,
    LOGISTIC,
    MODELS,
    PARAMETERS,
    Dataset,
    Fit,
)
from autograder.labs.lab12.methods import gauss_newton

#: The exponential model's Jacobian is singular, so rounding can send MINPACK's long first step
#: astray: with `np.e ** u` for `np.exp(u)` it always does. These options prevent that.
STEADIED: dict[str, dict[str, Any]] = {
    "scipy.optimize.leastsq": {"factor": 1},
    "scipy.optimize.least_squares": {"method": "trf"},
}


def census(run: Runner) -> Dataset:
    return Dataset(np.load(io.BytesIO(run.lab.files[FILENAME])), run.lab.answers["census"])


def conduct(
    run: Runner, data: Dataset, filename: str, *, lends: bool = False, reload: bool = False
) -> Fit:
    setup = Setup(
        files={filename: data.content},
        watch=("gauss_newton",),
        stand_ins=stand_ins.for_census(run) if lends else {},
        reload=reload,
    )
    fit = _fit(run, data, filename, setup)
    if EXPONENTIAL not in fit.models_right and fit.seen.calls("optimize"):
        steadied = replace(setup, forced=STEADIED)
        is_better = _fit(run, data, filename, steadied).is_better_than(fit)
        fit = _fit(run, data, filename, steadied if is_better else setup)  # Its figure comes last.
    if not fit.both_models_right:
        fit.flaws = flaws_in(run, fit)
    return fit


def _fit(run: Runner, data: Dataset, filename: str, setup: Setup) -> Fit:
    lends = bool(setup.stand_ins)
    about = "with a working solver in place of your gauss_newton" if lends else ""
    fit = Fit(run.attempt("prob5", filename, setup=setup, about=about), data, lends)
    pair = _pair(fit.seen.value)
    if pair:
        errors = [[data.error(model, x) for x in pair] for model in MODELS]
        fit.is_swapped = (
            min(errors[0][1], errors[1][0]) < PARAMETERS.limit <= min(errors[0][0], errors[1][1])
        )
        fit.parameters = dict(zip(MODELS, pair[::-1] if fit.is_swapped else pair, strict=True))
    return fit


@once
def census_fit(run: Runner) -> Fit:
    """A faulty gauss_newton costs nothing here, and a breakdown on one model costs only that."""
    data = census(run)
    is_stuck = "gauss_newton" in run.session.overran
    fit = conduct(run, data, FILENAME, lends=is_stuck)
    run.keep_pictures()
    if (
        not fit.both_models_right
        and not is_stuck
        and (fit.seen.calls("watched") or fit.seen.stopped)
    ):
        is_sound = _fits_the_logistic_model(run, data)
        other = conduct(run, data, FILENAME, lends=True)
        if not is_sound and not fit.is_better_than(other):
            run.keep_pictures()
            fit = other
        elif _met_singular_system(fit) and other.error(EXPONENTIAL) <= 1:
            other.breakdown, fit = fit.seen, other
        elif fit.seen.crash and other.seen.returned:  # A sound solver was given a wrong problem.
            run.keep_pictures()
            fit = other
    require_some_fit(run, fit)
    if not _comes_from_a_solver(fit):
        _require_dependence_on_data(run, fit)
    return fit


def require_some_fit(run: Runner, fit: Fit) -> None:
    """A crash is graded on what it had drawn by then, if that holds a right curve."""
    run.latest = fit.seen
    if not (fit.seen.returned or fit.models_right):
        failure = explain(fit.seen)
        for flaw in list(fit.flaws.values())[:1] if fit.seen.crash else ():
            failure = failure.but(hint=flaw.hint, spot=locate.all_of(flaw.spot, locate.the_crash))
        raise failure
    run.grade_despite_crash(fit.seen)


def _pair(value: Any) -> list[Array]:
    """Also from what a solver returns, if that was passed on whole."""
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, list | tuple) or len(value) != 2:
        return []
    firsts = [item[0] if isinstance(item, tuple) and item else None for item in value]
    options = [
        (as_array(item, 3), as_array(first, 3)) for item, first in zip(value, firsts, strict=True)
    ]
    found = [whole if whole is not None else first for whole, first in options]
    return [x for x in found if x is not None] if all(x is not None for x in found) else []


def _fits_the_logistic_model(run: Runner, data: Dataset) -> bool:
    problem = data.problem(LOGISTIC)
    seen = gauss_newton.attempt(run, problem, LOGISTIC.guess, tol=1e-5, maxiter=30).seen
    answer = seen.value if isinstance(seen.value, list | tuple) else []
    x = as_array(answer[0], 3) if len(answer) == 3 else None
    return x is not None and answer[1] is True and data.error(LOGISTIC, x) < PARAMETERS.limit / 10


def _met_singular_system(fit: Fit) -> bool:
    given = [
        value for call in fit.seen.calls("watched") for value in (*call.args, *call.kwargs.values())
    ]
    return EXPONENTIAL in map(model_of, given) and not fit.error(EXPONENTIAL) <= 1


def _comes_from_a_solver(fit: Fit) -> bool:
    """A call whose result is never used proves nothing."""
    calls = fit.seen.calls("watched", "optimize")
    if not (fit.parameters and calls) or any(call.result is None for call in calls):
        return bool(calls or fit.seen.calls("solve", "inverse"))
    found = np.concatenate([keys_in(call.result) for call in calls])
    is_opaque = any(isinstance(call.result, Opaque) for call in calls)
    return is_opaque or any(np.isin(keys_in(x), found).any() for x in fit.parameters.values())


def _require_dependence_on_data(run: Runner, fit: Fit) -> None:
    """No solver gave the answer. That is fine for a home-made one, but not for typed-in numbers."""
    other = conduct(run, Dataset(fit.data.table * [1, 1.1], fit.data.best), FILENAME, reload=True)
    for model in MODELS:
        pair = [each.parameters[model] for each in (fit, other) if model in each.parameters]
        error = fit.curve(model)[0]
        has_curve_moved = error <= CURVES.limit and error != other.curve(model)[0]
        if has_curve_moved or (len(pair) == 2 and not np.array_equal(pair[0], pair[1])):
            return
    raise (
        Failure(
            "prob5's models come from no solver, and do not follow the data when the file changes.",
            "Compute the parameters from the file, each time that prob5 runs.",
            "nothing is fitted",
        )
        .about(fit.seen)
        .at(locate.origin_of(*fit.parameters.values()))
        .no_slip()
    )
