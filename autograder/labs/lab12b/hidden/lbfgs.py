"""Problem 3, L-BFGS: the hidden checks, in order, each with its weight."""

from autograder.checks import THE_METHOD
from autograder.labs.common.hidden import bookkeeping, replay
from autograder.labs.common.hidden.memory import needs_little_memory
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.lab12b import LBFGS
from autograder.labs.lab12b.hidden import references
from autograder.labs.lab12b.hidden.searching import survives_a_failed_search
from autograder.labs.lab12b.methods import lbfgs

CHECKS = [
    LBFGS.worth(1.5, replay.steps_in_any_dimension, references.lbfgs),
    LBFGS.worth(0.5, replay.minima_in_any_dimension, references.lbfgs),
    LBFGS.worth(0.5, stops_by_the_rule, lbfgs, needs=THE_METHOD),
    LBFGS.worth(0.5, bookkeeping.counts_its_updates, lbfgs),
    LBFGS.worth(0.5, bookkeeping.sets_the_flag, lbfgs),
    LBFGS.worth(0.5, bookkeeping.evaluates_once, lbfgs, needs=THE_METHOD),
    LBFGS.worth(0.5, survives_a_failed_search, lbfgs, needs=THE_METHOD),
    LBFGS.worth(1.5, needs_little_memory, lbfgs, needs=THE_METHOD),
]
