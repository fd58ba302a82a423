"""Problem 5, the convergence study: the public checks, in order, each with its weight."""

import numpy as np

from autograder.checks import Failure, Observation, Runner, once
from autograder.checks.plotting import (
    check_labels,
    require_figure,
    where_labels_belong,
    wrong_scales,
)
from autograder.labs.common.legends import legend_texts
from autograder.labs.lab12a import STUDY
from autograder.labs.lab12a.study.estimates import Known, check_kind, check_numbers
from autograder.labs.lab12a.study.pictures import check_contours, draw, find_errors, find_path

KNOWN = [
    Known([2.0**-k for k in range(20)], "linear", 1, 0.5),
    Known([2.0 ** -(2**k) for k in range(6)], "quadratic", 2, 0),
    Known([1 / (k + 1) for k in range(100)], "sublinear", 0.99, 0.99),
    Known([0.5 ** (1.618**k) for k in range(8)], "superlinear", 1.618, 0),
]
PATHS = {
    "Newton": np.array([[-1.2, 1], [-0.8, 0.5], [0.3, 0], [0.9, 0.8], [1.001, 1.002]]),
    "Steepest": np.array([[-1.2, 1], [-1, 1.1], [-0.7, 0.6], [-0.4, 0.1], [0, 0.1], [0.2, 0]]),
}


@STUDY.check(1.5)
def estimates_order_and_rate(run: Runner) -> None:
    """Estimates the order and the rate of four model sequences."""
    for known in KNOWN:
        check_numbers(run, known)


@STUDY.check(1.5)
def names_the_kind(run: Runner) -> None:
    """Tells sublinear, linear, superlinear and quadratic convergence apart."""
    for known in KNOWN:
        check_kind(run, known)


@once
def picture(run: Runner) -> Observation:
    seen = draw(run, PATHS)
    require_figure(seen)
    return seen


@STUDY.check(1.5)
def draws_paths_over_contours(run: Runner) -> None:
    """Draws each path over contours."""
    for path in PATHS.values():
        check_contours(find_path(picture(run), path)[0])


@STUDY.check(1.5)
def draws_errors_on_a_log_scale(run: Runner) -> None:
    """Draws each path's errors against the iteration, on a semilog plot."""
    for path in PATHS.values():
        if (axes := find_errors(picture(run), path)[0]).scales != ("linear", "log"):
            raise wrong_scales(axes, ("linear", "log"), "not a semilog plot")


@STUDY.check(1)
def labels_the_picture(run: Runner) -> None:
    """Labels the axes of both panels, and names the paths in a legend."""
    seen = run.require_answer(picture(run))
    for axes in (axes for axes in seen.axes if len(axes.series) >= len(PATHS)):
        check_labels([axes], entries=0)
    colours = {colour for axes in seen.axes for series in axes.series for colour in series.colours}
    if missing := [
        name for name in PATHS if name not in " ".join(legend_texts(seen.axes, colours))
    ]:
        message = f"No legend names {missing[0]}."
        raise Failure(message, "Label each line with its key in paths.", "legend missing").at(
            where_labels_belong(lacks_labels=False, lacks_legend=True)
        )
