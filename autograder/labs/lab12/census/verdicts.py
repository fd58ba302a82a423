"""Judges the parameters and the curves of a census fit."""

import numpy as np

from autograder.checks import Failure, Runner
from autograder.checks.plotting import require_figure
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import Array
from autograder.labs.lab12.census.flaws import LOGARITHMS, calls_for
from autograder.labs.lab12.census.models import CURVES, EXPONENTIAL, MODELS, PARAMETERS, Fit, Model


def check_model(run: Runner, fit: Fit, model: Model) -> None:
    """Judge one model, by its returned parameters or else by its plotted curve."""
    if model is EXPONENTIAL and fit.breakdown:
        outcome = f"raised {fit.breakdown.crash}" if fit.breakdown.crash else "missed the best fit."
        raise (
            Failure(
                f"Your gauss_newton is sound, but on the exponential model it {outcome}",
                "x1 and x3 trade off in this model, so J'J is singular: a plain solve breaks down, "
                "and other ways need more updates. "
                "The handout gives two ways round that under Problem 5.",
                "singular normal equations",
            )
            .about(fit.breakdown)
            .at(locate.lines(*calls_for(fit.breakdown, model)))
            .no_slip()
        )
    tolerance = PARAMETERS if model in fit.parameters else CURVES
    if run.within(tolerance, fit.error(model) * tolerance.limit):
        return
    best = fit.data.squared_error(model, fit.data.best[model.name])
    x = fit.parameters.get(model)
    message = f"No parameters were returned, and no plotted curve is the best {model.name} fit."
    if x is not None:
        message = (
            f"Your {model.name} parameters leave a squared error of "
            f"{fit.data.squared_error(model, x):.6g}; the best fit leaves {best:.6g}."
        )
    flaw = fit.flaws.get(model)
    hint, cause = _diagnose(fit, model, x)
    spot = locate.first_of(
        locate.lines(*calls_for(fit.seen, model)), locate.origin_of(*([] if x is None else [x]))
    )
    if cause == "returns the initial guess":
        spot = locate.all_of(locate.the_return, spot)
    elif flaw:
        hint, cause = (hint, cause) if cause else (flaw.hint, flaw.cause)
        spot = locate.first_of(flaw.spot, spot)
    raise Failure(message, hint, cause).about(fit.seen).at(spot).called(f"a poor {model.name} fit")


def _diagnose(fit: Fit, model: Model, x: Array | None) -> tuple[str, str]:
    t, y = fit.data.table.T
    if x is not None and np.array_equal(x, model.guess) and model not in fit.flaws:
        return (
            "Return what the solver found, and check that the residuals depend on the parameters.",
            "returns the initial guess",
        )
    if x is not None and model is EXPONENTIAL:
        if np.allclose(model.essentials(x)[0], np.polyfit(t, np.log(y), 1)[0], rtol=1e-4):
            return LOGARITHMS
        if np.sum((model.curve(x, t) - y)[:8] ** 2) < 1e-4 * np.sum(y[:8] ** 2):
            return "Fit all 16 rows.", "fits only the first rows"
    return (
        "Check the data's columns, the model, the residuals, the guess, and the solver's flag.",
        "",
    )


def check_curves(run: Runner, fit: Fit) -> None:
    require_figure(fit.seen)
    # Data that were cut short or rounded have cost points already, in the fits.
    if fit.data_points(missing=4 if fit.flaws else 0)[0] > (0.02 if fit.flaws else 1e-3):
        raise Failure(
            "Nothing in the figure matches the 16 rows of the data.",
            "Plot all 16 points, with time along the x axis.",
            "data not plotted",
        ).at(_strays(fit))
    curves = sum(len(each.points) > 3 for axes in fit.seen.axes for each in axes.series)
    for model in MODELS:
        # The curve of a wrong model has cost points already, and there is none to compare it with.
        if model in fit.flaws and model not in fit.models_right and curves > len(MODELS):
            continue
        if not run.within(CURVES, fit.drawn(model)[0]):
            is_guess = fit.curve(model, model.guess)[0] < CURVES.limit
            raise (
                Failure(
                    f"No plotted curve is the fitted {model.name} model.",
                    "Evaluate the model at the fitted parameters, over the range of the data.",
                    "plots the initial guess" if is_guess else "",
                )
                .at(_strays(fit))
                .called("a wrong curve")
            )


def _strays(fit: Fit) -> locate.Spot:
    """The lines that plot neither the data nor a fitted curve; or, if none does, the first."""
    found = [(fit.data_points(), 1e-3), *((fit.drawn(model), CURVES.limit) for model in MODELS)]
    sound = [series for (error, _, series), limit in found if error <= limit]
    drawn = [series for axes in fit.seen.axes for series in axes.series]
    strays = [series for series in drawn if all(series is not other for other in sound)]
    return locate.lines(*(series.where for series in strays or drawn[:1]))
