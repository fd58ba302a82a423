"""Problem 5, a trust-region method: the public checks, in order, each with its weight."""

from autograder.checks import Runner
from autograder.checks.iterative import traced
from autograder.labs.common.problems import BOWL
from autograder.labs.lab12b import TRUST
from autograder.labs.lab12b.methods import MISTAKES, trust_region
from autograder.labs.lab12b.staged import check_trials


def finds_the_minimum(run: Runner) -> None:
    """Returns the optimum, and on the way adjusts the radius by the stated ratio."""
    traced.finds_the_minimum(run, trust_region, BOWL)
    check_trials(run, [(0.7, 1.0), (0.8, 1.0), (0.2, 1.0), (0.3, 1.0)], judge_radius=True)


CHECKS = [
    TRUST.worth(2, traced.takes_the_right_steps, trust_region, BOWL, MISTAKES),
    TRUST.worth(0.5, finds_the_minimum),
    TRUST.worth(0.5, traced.returns_three_values, trust_region, BOWL),
    TRUST.worth(0.5, traced.reports_running_out, trust_region, BOWL),
    TRUST.worth(0.5, traced.handles_any_start, trust_region, BOWL),
]
