"""Problem 5, the census fit: the public checks, in order, each with its weight."""

from autograder.checks import Failure, Runner
from autograder.checks.iterative.solvers import as_array
from autograder.checks.plotting import check_labels, require_figure
from autograder.engine.diagnosis import locate
from autograder.labs.common.legends import check_not_mislabelled, legend_texts
from autograder.labs.lab12 import CENSUS
from autograder.labs.lab12.census.models import CURVES, EXPONENTIAL, LOGISTIC
from autograder.labs.lab12.census.runs import census_fit
from autograder.labs.lab12.census.verdicts import check_curves, check_model

FITS = ("fits_the_exponential_model", "fits_the_logistic_model")
NEW_FIGURE = "show|figure|subplots?|add_subplot|close|clf"


@CENSUS.check(1)
def returns_both_models(run: Runner) -> None:
    """Returns (exponential_params, logistic_params)."""
    fit = census_fit(run)
    if fit.seen.value is None:
        hint = "Return the two fitted vectors, as well as drawing them."
        raise Failure("prob5 returns nothing.", hint, "does not return the parameters").at(
            locate.the_return
        )
    if not fit.parameters or any(as_array(item, 3) is None for item in fit.seen.value):
        raise Failure(
            "Expected a pair of parameter vectors, with three numbers in each.",
            "Return the two vectors, and nothing else.",
            "does not return the parameters",
        ).at(locate.the_return)
    if fit.is_swapped:
        message = "The logistic parameters come first."
        raise Failure(
            message, "Return the exponential ones first.", "models in the wrong order"
        ).at(locate.the_return)


@CENSUS.check(1.5)
def fits_the_exponential_model(run: Runner) -> None:
    """Finds the best exponential fit to the census."""
    check_model(run, census_fit(run), EXPONENTIAL)


@CENSUS.check(1.5)
def fits_the_logistic_model(run: Runner) -> None:
    """Finds the best logistic fit to the census."""
    check_model(run, census_fit(run), LOGISTIC)


@CENSUS.check(1.5)
def plots_data_and_curves(run: Runner) -> None:
    """Plots the data and both fitted curves."""
    check_curves(run, census_fit(run))


@CENSUS.check(0.5)
def uses_one_set_of_axes(run: Runner) -> None:
    """Draws everything on one set of axes."""
    fit = census_fit(run)
    require_figure(fit.seen)
    shown = [fit.shown_on(axes) for axes in fit.seen.axes[:12]]
    if set().union(*shown) not in shown:
        raise Failure(
            "The two curves are on different sets of axes.",
            "Plot the data and both curves before you call show, in one panel.",
            "separate figures",
        ).at(locate.first_of(locate.calls(NEW_FIGURE), locate.the_return))


@CENSUS.check(1)
def labels_the_fit(run: Runner) -> None:
    """Has axis labels, and a legend that names the curves."""
    fit = census_fit(run)
    require_figure(fit.seen)
    check_labels(fit.seen.axes, entries=2)
    for model, own, other in ((EXPONENTIAL, "exp", "logis"), (LOGISTIC, "logis|1 ?\\+", "expon")):
        error, axes, series = fit.curve(model)
        if error < CURVES.limit and axes and series:
            texts = legend_texts([axes], set(series.colours))
            check_not_mislabelled(f"the {model.name} curve", texts, own, other)
