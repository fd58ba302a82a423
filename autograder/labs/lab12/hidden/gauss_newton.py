"""Problem 4, Gauss-Newton: the hidden checks, in order, each with its weight."""

from autograder.checks import THE_METHOD
from autograder.labs.common.hidden import replay
from autograder.labs.common.hidden.bookkeeping import counts_its_updates, sets_the_flag
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.lab12 import GAUSS_NEWTON
from autograder.labs.lab12.hidden import references
from autograder.labs.lab12.methods import gauss_newton

CHECKS = [
    GAUSS_NEWTON.worth(1.5, replay.steps_in_any_dimension, references.gauss_newton),
    GAUSS_NEWTON.worth(0.5, replay.minima_in_any_dimension, references.gauss_newton),
    GAUSS_NEWTON.worth(1, stops_by_the_rule, gauss_newton, needs=THE_METHOD),
    GAUSS_NEWTON.worth(1, counts_its_updates, gauss_newton),
    GAUSS_NEWTON.worth(0.5, sets_the_flag, gauss_newton),
]
