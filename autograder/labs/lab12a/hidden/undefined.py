"""The hidden check that both line searches get."""

from autograder.checks import Runner
from autograder.labs.common.problems import barrier
from autograder.labs.lab12a.lines import Judge, downhill


def stays_where_f_is_defined(run: Runner, function: str, judge: Judge, ordinary_check: str) -> None:
    """Treats a point where f is NaN as a step too far."""
    line = downhill(barrier([0.1, 0.6]), 1)
    if run.failed(ordinary_check):
        line.check_defined(line.step_length(run, function))
    else:
        judge(run, line)
