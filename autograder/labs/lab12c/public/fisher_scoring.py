"""Problem 4, Fisher scoring: the public checks, in order, each with its weight."""

import numpy as np

from autograder.checks import THE_METHOD, Runner
from autograder.checks.conduct import check_unchanged
from autograder.checks.formulas import check_value
from autograder.checks.iterative import traced
from autograder.labs.lab12c import SCORING
from autograder.labs.lab12c.methods import MISTAKES, fisher_scoring, poisson_model

SAMPLE = poisson_model(
    "on a Poisson model of the counts 2, 4 and 8, with log means x1, x1 + x2 and x1 + 2 x2",
    np.array([[1, 0], [1, 1], [1, 2]]),
    np.log([2, 2]),
    [-2, 0],
)
INFORMATION = np.array([[4.0, 1.5], [1.5, 1.0]])


def computes_standard_errors(run: Runner) -> None:
    """standard_errors gives the square roots of the inverse's diagonal."""
    seen = run.call("standard_errors", INFORMATION)
    check_value(
        run, seen.value, "the standard errors", run.lab.answers["standard_errors"], MISTAKES
    )
    check_unchanged(seen)


CHECKS = [
    SCORING.worth(1, computes_standard_errors),
    SCORING.worth(2, traced.takes_the_right_steps, fisher_scoring, SAMPLE, MISTAKES),
    SCORING.worth(0.5, traced.finds_the_minimum, fisher_scoring, SAMPLE),
    SCORING.worth(0.5, traced.returns_three_values, fisher_scoring, SAMPLE),
    SCORING.worth(0.5, traced.reports_running_out, fisher_scoring, SAMPLE),
    SCORING.worth(0.5, traced.handles_any_start, fisher_scoring, SAMPLE),
    SCORING.worth(0.5, traced.solves_without_inverting, fisher_scoring, SAMPLE, needs=THE_METHOD),
]
