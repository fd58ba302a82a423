"""The hidden check that both line searches get."""

from autograder.checks import Runner
from autograder.labs.common.problems import barrier
from autograder.labs.lab12a.lines import Judge, downhill


def stays_where_f_is_defined(run: Runner, judge: Judge) -> None:
    """Treats a point where f is NaN as a step too far."""
    judge(run, downhill(barrier([0.1, 0.6]), 1))
