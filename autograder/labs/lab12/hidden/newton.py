"""Problem 1, Newton's method: the hidden checks, in order, each with its weight."""

from autograder.labs.common.hidden.bookkeeping import (
    counts_its_updates,
    evaluates_once,
    sets_the_flag,
)
from autograder.labs.common.hidden.replay import (
    PATH_CHECKS,
    minima_in_any_dimension,
    steps_in_any_dimension,
)
from autograder.labs.common.hidden.stopping import STOP, stops_by_the_rule
from autograder.labs.common.solver_checks import ANSWER, RUNS_OUT, STEPS
from autograder.labs.lab12 import NEWTON
from autograder.labs.lab12.hidden import references
from autograder.labs.lab12.methods import newton

CHECKS = [
    NEWTON.worth(1.5, steps_in_any_dimension, references.newton, explained_by=(STEPS,)),
    NEWTON.worth(0.5, minima_in_any_dimension, references.newton, explained_by=PATH_CHECKS),
    NEWTON.worth(1, stops_by_the_rule, newton, needs=STEPS, explained_by=PATH_CHECKS),
    NEWTON.worth(1, counts_its_updates, newton, needs=ANSWER, explained_by=PATH_CHECKS),
    NEWTON.worth(
        0.5, sets_the_flag, newton, needs=ANSWER, explained_by=(*PATH_CHECKS, RUNS_OUT, STOP)
    ),
    NEWTON.worth(0.5, evaluates_once, newton, needs=STEPS, explained_by=PATH_CHECKS),
]
