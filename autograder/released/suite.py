"""Bundles of hidden checks, which instructors' own labs may import.

The kit's labs list each check with `Problem.worth` instead, so that a weight stands by its name.
"""

from autograder.checks import THE_METHOD, Check, Problem
from autograder.checks.iterative.solvers import Solver
from autograder.checks.iterative.traced import ANSWER
from autograder.checks.iterative.verdicts import STEPS
from autograder.labs.common.hidden.bookkeeping import (
    counts_its_updates,
    evaluates_once,
    sets_the_flag,
)
from autograder.labs.common.hidden.replay import (
    Reference,
    minima_in_any_dimension,
    steps_in_any_dimension,
)
from autograder.labs.common.hidden.stopping import stops_by_the_rule

AFTER = (STEPS, ANSWER, "steps_in_any_dimension")


def paths(problem: Problem, reference: Reference, weights: tuple[float, float]) -> list[Check]:
    """Steps and answers on seeded problems."""
    return [
        problem.check(weights[0], reference)(steps_in_any_dimension),
        problem.check(weights[1], reference)(minima_in_any_dimension),
    ]


def thrift(problem: Problem, solver: Solver, weight: float) -> Check:
    return problem.check(weight, solver, needs=THE_METHOD)(evaluates_once)


def bookkeeping(
    problem: Problem, solver: Solver, weights: tuple[float, float, float]
) -> list[Check]:
    """The stopping rule, the count and the flag. A weight of 0 leaves a check out."""
    stop, count, flag = weights
    checks = [
        problem.check(stop, solver, needs=THE_METHOD)(stops_by_the_rule),
        problem.check(count, solver)(counts_its_updates),
        problem.check(flag, solver)(sets_the_flag),
    ]
    return [check for check in checks if check.weight]
