"""Problem 4, Fisher scoring: the hidden checks, in order, each with its weight."""

from autograder.checks import THE_METHOD, Runner
from autograder.checks.formulas import check_value
from autograder.labs.common.hidden import replay
from autograder.labs.common.hidden.bookkeeping import counts_its_updates, sets_the_flag
from autograder.labs.common.hidden.edited import Solved
from autograder.labs.common.hidden.seeded import positive_definite
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.common.problems import Array
from autograder.labs.lab12c import SCORING
from autograder.labs.lab12c.hidden import references
from autograder.labs.lab12c.hidden.halving import halves_until_it_gives_up
from autograder.labs.lab12c.methods import MISTAKES, fisher_scoring


def error_versions(information: Array) -> dict[str, Array]:
    inverse = "np.linalg.inv(information)"
    wrong = {
        "variances": ("np.sqrt", ""),
        "reciprocals": (inverse, "1 / information"),
        "uninverted": (inverse, "information"),
    }
    return Solved("lab12c", "standard_errors").answers(wrong, information)


def errors_in_any_dimension(run: Runner) -> None:
    """standard_errors is right in any dimension."""
    for n in (4, 1):
        information = positive_definite(run.rng("information"), n)
        value = run.call("standard_errors", information).value
        check_value(run, value, "the standard errors", error_versions(information), MISTAKES)


CHECKS = [
    SCORING.worth(0.5, errors_in_any_dimension),
    SCORING.worth(1.5, replay.steps_in_any_dimension, references.fisher_scoring),
    SCORING.worth(0.5, replay.minima_in_any_dimension, references.fisher_scoring),
    SCORING.worth(0.5, stops_by_the_rule, fisher_scoring, needs=THE_METHOD),
    SCORING.worth(0.5, counts_its_updates, fisher_scoring),
    SCORING.worth(0.5, sets_the_flag, fisher_scoring),
    SCORING.worth(0.5, halves_until_it_gives_up, fisher_scoring, needs=THE_METHOD),
]
