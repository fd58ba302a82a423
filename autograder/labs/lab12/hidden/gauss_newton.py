"""Problem 4, Gauss-Newton: the hidden checks, in order, each with its weight."""

from autograder.labs.common.hidden.bookkeeping import counts_its_updates, sets_the_flag
from autograder.labs.common.hidden.replay import (
    PATH_CHECKS,
    minima_in_any_dimension,
    steps_in_any_dimension,
)
from autograder.labs.common.hidden.stopping import STOP, stops_by_the_rule
from autograder.labs.common.solver_checks import ANSWER, RUNS_OUT, STEPS
from autograder.labs.lab12 import GAUSS_NEWTON
from autograder.labs.lab12.hidden import references
from autograder.labs.lab12.methods import gauss_newton

CHECKS = [
    GAUSS_NEWTON.worth(1.5, steps_in_any_dimension, references.gauss_newton, explained_by=(STEPS,)),
    GAUSS_NEWTON.worth(
        0.5, minima_in_any_dimension, references.gauss_newton, explained_by=PATH_CHECKS
    ),
    GAUSS_NEWTON.worth(1, stops_by_the_rule, gauss_newton, needs=STEPS, explained_by=PATH_CHECKS),
    GAUSS_NEWTON.worth(1, counts_its_updates, gauss_newton, needs=ANSWER, explained_by=PATH_CHECKS),
    GAUSS_NEWTON.worth(
        0.5, sets_the_flag, gauss_newton, needs=ANSWER, explained_by=(*PATH_CHECKS, RUNS_OUT, STOP)
    ),
]
