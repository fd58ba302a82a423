"""Problem 3, L-BFGS: the hidden checks, in order, each with its weight."""

from autograder.labs.common.hidden.bookkeeping import (
    counts_its_updates,
    evaluates_once,
    sets_the_flag,
)
from autograder.labs.common.hidden.memory import needs_little_memory
from autograder.labs.common.hidden.replay import (
    PATH_CHECKS,
    minima_in_any_dimension,
    steps_in_any_dimension,
)
from autograder.labs.common.hidden.stopping import STOP, stops_by_the_rule
from autograder.labs.common.solver_checks import ANSWER, RUNS_OUT, STEPS
from autograder.labs.lab12b import LBFGS
from autograder.labs.lab12b.hidden import references
from autograder.labs.lab12b.hidden.searching import survives_a_failed_search
from autograder.labs.lab12b.methods import lbfgs

CHECKS = [
    LBFGS.worth(1.5, steps_in_any_dimension, references.lbfgs, explained_by=(STEPS,)),
    LBFGS.worth(0.5, minima_in_any_dimension, references.lbfgs, explained_by=PATH_CHECKS),
    LBFGS.worth(0.5, stops_by_the_rule, lbfgs, needs=STEPS, explained_by=PATH_CHECKS),
    LBFGS.worth(0.5, counts_its_updates, lbfgs, needs=ANSWER, explained_by=PATH_CHECKS),
    LBFGS.worth(
        0.5, sets_the_flag, lbfgs, needs=ANSWER, explained_by=(*PATH_CHECKS, RUNS_OUT, STOP)
    ),
    LBFGS.worth(0.5, evaluates_once, lbfgs, needs=STEPS, explained_by=PATH_CHECKS),
    LBFGS.worth(0.5, survives_a_failed_search, lbfgs, needs=STEPS, explained_by=(ANSWER, RUNS_OUT)),
    LBFGS.worth(1.5, needs_little_memory, lbfgs, needs=STEPS),
]
