"""Problem 3, the timing study: the public checks, in order, each with its weight."""

import re

from autograder.checks import Failure, Runner, show
from autograder.checks.plotting import check_labels, wrong_scales
from autograder.engine.diagnosis import locate
from autograder.labs.common.legends import (
    PLOTTING,
    check_not_mislabelled,
    is_mislabelled,
    legend_texts,
)
from autograder.labs.lab12 import STUDY
from autograder.labs.lab12.study.runs import (
    RUNS_MISSING,
    N,
    Study,
    best_study,
    method_missing,
    plotted_study,
)
from autograder.labs.lab12.study.trials import METHODS, SCIPY

SCIPYS_NAME = "scipy|fmin"


@STUDY.check(1.5)
def runs_three_methods(run: Runner) -> None:
    """Runs newton, bfgs and SciPy's BFGS on the Rosenbrock function."""
    study = best_study(run)
    run.require_answer(study.seen)
    if len(study.methods) < len(METHODS):
        raise method_missing(study)
    if study.off_topic:
        raise Failure(
            f"The functions that prob3 passes to {study.off_topic} are not those that it needs "
            "for the Rosenbrock function.",
            "See which of f, Df and D2f it takes, and compare yours with SciPy's at some point.",
            "not the Rosenbrock function",
        ).at(study.call_of(study.off_topic))


@STUDY.check(2)
def plots_iteration_counts(run: Runner) -> None:
    """Plots the number of iterations of every run."""
    study = plotted_study(run)
    for method in study.methods:
        if not (unseen := study.unseen(method, "by_count")):
            continue
        distinct = len(set(map(tuple, study.xy)))
        has_too_few = distinct < len(study.sightings) or len(study.xy) < N * len(study.methods)
        if method not in study.plotted and has_too_few:
            raise Failure(
                f"The figure has {distinct} different points for {len(study.sightings)} runs, and "
                f"not every run of {method} is among them.",
                "Plot one point for every run of every method.",
                RUNS_MISSING,
            ).at(locate.all_of(locate.use_of(study.call_of(method)), study.drawing(method)))
        trial = unseen[0].trial
        message = (
            f"From {show(trial.start)}, {method} took {show(min(trial.counts, default=None))} "
            "iterations, but no plotted point has that count."
        )
        spot = locate.use_of(study.call_of(method))
        shown = study.xy[[index for sighting in unseen for index in sighting.by_time[:1]]]
        if (
            method != SCIPY
            and len(shown) == len(unseen)
            and ((shown == 0) | (shown == 1)).any(axis=1).all()
        ):
            hint = "The count is the third value returned, not the second."
            raise Failure(message, hint, "plots the flag as the count").at(spot)
        others = {n for each in study.trials if each.method != method for n in each.counts}
        if len(shown) and others.issuperset(shown[:, 1 - unseen[0].time_axis]):
            spot = locate.all_of(study.drawing(method), spot)
        hint = "Plot each run's own count, which is the third value that it returns."
        if method == SCIPY:
            hint = "With retall=True, SciPy returns x and a list of iterates. Count those."
        raise Failure(message, hint).at(spot).called("wrong counts are plotted")


@STUDY.check(1)
def uses_log_axes(run: Runner) -> None:
    """Uses a logarithmic scale on both axes."""
    study = plotted_study(run)
    for points in (points for method in study.plotted for points in study.points(method)):
        if not any(set(study.panels[index].scales) <= {"log", "symlog"} for index in points):
            raise wrong_scales(study.panels[points[0]], ("log", "log"), "linear axes")


@STUDY.check(1)
def one_colour_a_method(run: Runner) -> None:
    """Gives each method a colour of its own."""
    study = plotted_study(run)
    colours = {method: _colours(study, method) for method in study.plotted}
    for method, own in colours.items():
        if not own or len(own) > len(colours):
            message = f"The points of {method} come in several colours."
            raise Failure(
                message,
                "Give them one. Unless told a colour, each call takes the next.",
                "colours are mixed",
            ).at(study.drawing(method))
        if len(own) > 1 and all(own == others for others in colours.values()):
            raise Failure(
                f"Each point of {method} is drawn in {len(own)} colours, as are the others'.",
                "Plot each method's own runs, and no others, under its label.",
                "all runs are plotted for each method",
            ).at(locate.all_of(study.drawing(method), locate.lists_plotted(PLOTTING)))
    if len(set().union(*colours.values())) < len(colours):
        message = "Two methods have the same colour."
        raise Failure(
            message, "A reader must be able to tell them apart.", "one colour for all"
        ).at(study.drawing())


@STUDY.check(1)
def labels_the_study(run: Runner) -> None:
    """Has axis labels, and a legend that names the methods."""
    study = plotted_study(run)
    check_labels(study.seen.axes, entries=len(study.plotted))
    time_axis = study.sightings[0].time_axis
    labels = study.seen.axes[0].labels
    if is_mislabelled(labels[time_axis], "time|sec", "iter") and is_mislabelled(
        labels[1 - time_axis], "iter", "time|sec"
    ):
        message = f'The times lie along the axis labelled "{labels[time_axis]}".'
        raise Failure(message, "The first argument of plot is x.", "axis labels swapped").at(
            locate.texts(*labels)
        )
    if not run.failed("one_colour_a_method"):
        for method, own, other in (("newton", "newton", "bfgs"), ("bfgs", "bfgs|quasi", "newton")):
            texts = legend_texts(study.seen.axes, _colours(study, method))
            check_not_mislabelled(f"the points of {method}", texts, own, other)
            # Any name will do for SciPy's points, unless SciPy's own is given to others.
            scipys = legend_texts(study.seen.axes, _colours(study, SCIPY))
            if scipys and not re.search(SCIPYS_NAME, " ".join(scipys), re.I):
                not_scipy = r"\b(my|mine|our|own|not?|non|without)\b|newton"
                check_not_mislabelled(f"the points of {method}", texts, not_scipy, SCIPYS_NAME)


def _colours(study: Study, method: str) -> set[str]:
    """The colours in which every one of the method's plotted runs appears."""
    each = [{study.colours[index] for index in points} for points in study.points(method)]
    return set.intersection(*each) if each else set()
