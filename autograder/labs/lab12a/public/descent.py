"""Problem 2, three descent directions: the public checks, in order, each with its weight."""

from autograder.checks import THE_METHOD, Runner
from autograder.checks.iterative import traced
from autograder.labs.common.problems import BOWL
from autograder.labs.lab12a import DESCENT
from autograder.labs.lab12a.methods import MISTAKES, lazy, newton, steepest


def takes_the_right_steps(run: Runner) -> None:
    """Takes Newton steps, of the length that the search gives."""
    traced.takes_the_right_steps(run, newton, BOWL, MISTAKES)


def takes_steepest_steps(run: Runner) -> None:
    """Takes steepest-descent steps when asked to."""
    traced.takes_the_right_steps(run, steepest, BOWL, MISTAKES)


def takes_lazy_steps(run: Runner) -> None:
    """Takes lazy Newton steps when asked to."""
    traced.takes_the_right_steps(run, lazy, BOWL, MISTAKES)


CHECKS = [
    DESCENT.worth(1.5, takes_the_right_steps),
    DESCENT.worth(1, takes_steepest_steps),
    DESCENT.worth(1, takes_lazy_steps),
    DESCENT.worth(0.5, traced.finds_the_minimum, newton, BOWL),
    DESCENT.worth(0.5, traced.returns_three_values, newton, BOWL),
    DESCENT.worth(0.5, traced.reports_running_out, newton, BOWL),
    DESCENT.worth(0.5, traced.handles_any_start, newton, BOWL),
    DESCENT.worth(0.5, traced.solves_without_inverting, newton, BOWL, needs=THE_METHOD),
]
