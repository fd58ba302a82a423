"""Problem 3, the timing study: the hidden checks, in order, each with its weight."""

import numpy as np

from autograder.checks import Failure, Runner, once, show
from autograder.engine.diagnosis import locate
from autograder.labs.lab12 import STUDY
from autograder.labs.lab12.study.runs import (
    RUNS_MISSING,
    N,
    Study,
    comparing_study,
    conduct,
    method_missing,
    plotted_study,
)
from autograder.labs.lab12.study.trials import METHODS, TIMES, best_sightings

MANY = 64
CLOCKS = "time|perf_counter|process_time|monotonic|default_timer|timer|now|.*_ns"
DRAWS = locate.calls("uniform|rand|randn|random|random_sample|randint|integers|normal|choice")


@STUDY.check(1.5)
def plots_measured_times(run: Runner) -> None:
    """Plots the time that each run took, by itself."""
    study = plotted_study(run)
    if len(study.methods) < len(METHODS):  # A third of the study is missing.
        raise method_missing(study)
    for method in study.plotted:
        unseen = study.unseen(method, "by_time")
        found = sorted(s.time_error for s in study.of(method) if len(s.by_time))[:N]
        if not run.within(TIMES, max([*found, *(sighting.time_error for sighting in unseen)])):
            trial, axis = unseen[0].trial, unseen[0].time_axis
            if run.causes.get((STUDY.number, "plots_iteration_counts")) == RUNS_MISSING:
                raise Failure(
                    f"Not every run of {method} has its time plotted.", cause=RUNS_MISSING
                )
            plotted = locate.origin_of(*study.xy[unseen[0].by_count, axis][::-1])
            raise Failure(
                f"From {show(trial.start)}, {method} ran for {trial.seconds[0]:.3g} s, but no "
                "plotted point has that time, in any usual unit.",
                "Read the clock just before each call and just after it, and subtract.",
                "times are not those of single runs",
            ).at(locate.all_of(plotted, locate.calls(CLOCKS, most=2)))
        if not study.unseen(method, "by_count") and study.unseen(method, "by_both"):
            raise _unpaired(study, method)
    _check_pairs_in_large_study(run)


def _unpaired(study: Study, method: str) -> Failure:
    return Failure(
        f"The times and the counts of {method} are plotted, but not run by run.",
        "Keep each run's time and its own count at the same place in their lists.",
        "times and counts are not paired",
    ).at(locate.first_of(locate.calls("sort|sorted"), study.drawing(method)))


def _check_pairs_in_large_study(run: Runner) -> None:
    """Real times grow with the counts, so sorting each may change nothing. Replayed ones do not."""
    large = _large_study(run)
    trials = [t for t in large.trials if t.method == "bfgs" and t.calls[0].replayed and t.counts]
    sightings = best_sightings(trials, large.xy[:5000])
    is_plotted = all(len(each.by_count) and len(each.by_time) for each in sightings)
    if is_plotted and sum(not len(each.by_both) for each in sightings) > len(sightings) / 3:
        raise _unpaired(large, "bfgs")


@once
def _large_study(run: Runner) -> Study:
    """The solvers are replayed here, to save time. That may upset unusual code."""
    small = comparing_study(run)
    large = conduct(run, MANY, lends=small.was_lent, real_calls=0)
    ends_alike = large.seen.returned or large.seen.crash == small.seen.crash
    if not ends_alike or large.seen.stopped or not large.methods:
        return small
    run.grade_despite_crash(large.seen)
    return large


@STUDY.check(1)
def shares_n_starts(run: Runner) -> None:
    """Draws N starts, and runs every method from each."""
    studies = {N: comparing_study(run)}
    if _large_study(run) is not studies[N]:
        studies[MANY] = _large_study(run)
    for wanted, study in studies.items():
        drawn = max(len(study.starts(method)) for method in study.methods)
        # By distinct points, since a warm-up run may look like another by chance.
        in_plot = min(len({i for found in study.points(m) for i in found}) for m in study.methods)
        if drawn > 1 and all(value % 1 == 0 for trial in study.trials for value in trial.start):
            continue  # Whole numbers repeat by chance; the next check names that mistake.
        if drawn == 1:
            message = "Every run has the same start."
            failure = Failure(message, "Draw a new one each time.", "one start for all")
            start = locate.origin_of(study.trials[0].start)
            raise failure.about(study.seen).at(
                locate.first_of(locate.calls("seed|default_rng"), start)
            )
        if drawn < wanted or (wanted == N and min(drawn, in_plot) > N):
            raise (
                Failure(
                    f"With N={wanted} it used {drawn} starts.",
                    "Let the argument N decide how often the loop runs.",
                    "ignores N" if abs(drawn - wanted) > 1 else "N is off by one",
                )
                .about(study.seen)
                .at(locate.all_of(locate.loop_round(study.call_of(study.methods[0])), DRAWS))
            )
        if len(study.shared_starts) < wanted:
            raise (
                Failure(
                    f"The methods share {len(study.shared_starts)} of their {wanted} starts.",
                    "A fair comparison gives each method the very same start.",
                    "each method has its own starts",
                )
                .about(study.seen)
                .at(locate.all_of(locate.origin_of(*study.starts(study.methods[1])), DRAWS))
            )


@STUDY.check(1)
def starts_fill_the_box(run: Runner) -> None:
    """Draws the starts uniformly from [-3, 3] x [-3, 3]."""
    study = _large_study(run)
    starts = np.array(sorted(study.starts(study.methods[0])))
    low, high = starts.min(), starts.max()
    # 64 uniform starts fail one of these tests less than once in ten million times.
    is_narrow = low > -2.2 or high < 2.2 or (starts.min(0) > -1).any() or (starts.max(0) < 1).any()
    if low < -3 or high > 3 or (is_narrow and len(starts) >= MANY):
        raise Failure(
            f"The coordinates of the {len(starts)} starts run from {low:.3g} to {high:.3g}.",
            "Each coordinate should be uniform between -3 and 3.",
            "starts from the wrong box",
        ).at(DRAWS)
    if (starts == starts.round()).all() or (starts[:, 0] == starts[:, 1]).all():
        raise Failure(
            f"The starts, such as {show(starts[0])}, do not fill the square.",
            "Draw two independent real numbers for each.",
            "starts are not uniform",
        ).at(DRAWS)
