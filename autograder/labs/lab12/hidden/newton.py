"""Problem 1, Newton's method: the hidden checks, in order, each with its weight."""

from autograder.checks import THE_METHOD
from autograder.labs.common.hidden import bookkeeping, replay
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.lab12 import NEWTON
from autograder.labs.lab12.hidden import references
from autograder.labs.lab12.methods import newton

CHECKS = [
    NEWTON.worth(1.5, replay.steps_in_any_dimension, references.newton),
    NEWTON.worth(0.5, replay.minima_in_any_dimension, references.newton),
    NEWTON.worth(1, stops_by_the_rule, newton, needs=THE_METHOD),
    NEWTON.worth(1, bookkeeping.counts_its_updates, newton),
    NEWTON.worth(0.5, bookkeeping.sets_the_flag, newton),
    NEWTON.worth(0.5, bookkeeping.evaluates_once, newton, needs=THE_METHOD),
]
