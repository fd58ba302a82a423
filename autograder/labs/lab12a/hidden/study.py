"""Problem 5, the convergence study: the hidden checks, in order, each with its weight."""

from autograder.checks import Failure, Runner, show
from autograder.checks.conduct import check_raised
from autograder.checks.plotting import require_figure
from autograder.engine.diagnosis import locate
from autograder.labs.common.legends import check_not_mislabelled, legend_texts
from autograder.labs.lab12a import STUDY
from autograder.labs.lab12a.study.estimates import Known, check_kind, check_numbers
from autograder.labs.lab12a.study.pictures import NO_ERRORS, draw, find_errors, find_path, of_length

NUMBERS, KIND = "estimates_order_and_rate", "names_the_kind"


@STUDY.check(1)
def judges_other_sequences(run: Runner) -> None:
    """Judges other sequences by their tails, slow linear ones too."""
    fast, slow, order = run.rng("errors").uniform([0.2, 0.95, 1.35], [0.7, 0.98, 1.7]).tolist()
    for known in (
        Known([9, 8.9, *(3 * fast**k for k in range(12))], "linear", 1, fast),
        Known([slow**k for k in range(40)], "linear", 1, slow),
        Known([0.5**k * (k + 1) ** -2 for k in range(30)], "linear", 1, 0.467),
        Known(
            [5, 4, *(1e-4 ** (order**k) for k in range(3))],
            "superlinear",
            order,
            1e-4 ** (order**2 - order),
        ),
        Known([0.1, 0.02, 8e-4], "quadratic", 2, 0.04),
        Known([(k + 1) ** -0.5 for k in range(60)], "sublinear", 0.983, 0.992),
    ):
        check_numbers(run, known)
        check_kind(run, known)


def _answer_on(run: Runner, errors: list[float]) -> str:
    """Whatever it answers, so that a wrong formula does not cost here too; but not a constant."""
    if run.failed(NUMBERS) and run.failed(KIND):
        check_kind(run, Known([1, 0.5, 0.25], "linear", 1, 0.5))
        check_kind(run, Known([1e-1, 1e-2, 1e-4], "quadratic", 2, 0.01))
    return show(run.call("convergence", errors).value)


@STUDY.check(1)
def ignores_rounding_noise(run: Runner) -> None:
    """Drops the errors from the first one below 1e-14 on."""
    clean = [1e-1, 1e-2, 1e-4, 1e-8]
    expected = _answer_on(run, clean)
    for tail in ([2e-16, 3e-14, 1e-16], [0.0, 0.0]):
        if _answer_on(run, clean + tail) != expected:
            raise Failure(
                f"Without the last {len(tail)} errors it answers {expected}.",
                "Once one error is below 1e-14, none after it counts.",
                "uses errors that are only rounding",
            ).at(locate.first_of(locate.guards(), locate.the_heading))


@STUDY.check(0.5)
def refuses_a_short_sequence(run: Runner) -> None:
    """Raises ValueError when fewer than three errors are left."""
    _answer_on(run, [1, 0.5, 0.25])
    seen = run.attempt("convergence", [0.5, 0.25])
    check_raised(run, seen, "ValueError", "for two errors", "accepts too short a sequence")


@STUDY.check(0.5)
def draws_other_paths(run: Runner) -> None:
    """Draws any number of paths, under any names."""
    rng = run.rng("paths")
    lengths = {"Zigzag": 7, "Momentum": 3, "Secant": 9}  # In no order that sorting would keep.
    paths = {name: rng.uniform(-2, 2, (n, 2)).round(2) for name, n in lengths.items()}
    seen = draw(run, paths)
    require_figure(seen)
    for name, path in paths.items():
        drawn = [find_path(seen, path)]
        if run.causes.get((run.problem, "draws_errors_on_a_log_scale")) == NO_ERRORS:
            # That has cost points already. Each curve still shows by its length whose it is.
            drawn += of_length(seen, len(path))
        else:
            drawn.append(find_errors(seen, path))
        texts = []
        for axes, series in drawn:
            if len(colours := set(series.colours)) == 1 and "" not in colours:
                texts += legend_texts([axes], colours)
        check_not_mislabelled(f"the path of {name}", texts, name, "|".join(paths))
