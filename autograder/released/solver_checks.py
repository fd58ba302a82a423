from autograder.checks import Check, Problem
from autograder.checks.conduct import check_unchanged
from autograder.checks.iterative.case import Case
from autograder.checks.iterative.solvers import Solver
from autograder.checks.iterative.traced import *
from autograder.checks.iterative.verdicts import *


def basics(
    problem: Problem, solver: Solver, case: Case, weights: tuple[float, float, float, float]
) -> list[Check]:
    """Four checks in a bundle, which instructors' own labs may import."""
    checks = (finds_the_minimum, returns_three_values, reports_running_out, handles_any_start)
    return [
        problem.check(weight, solver, case)(check)
        for weight, check in zip(weights, checks, strict=True)
    ]
