from autograder.author.conduct import check_unchanged
from autograder.author.iterative.cases import Case
from autograder.author.iterative.solvers import Solver
from autograder.author.iterative.traced import *
from autograder.author.iterative.verdicts import *
from autograder.checks import Check, Problem


def basics(
    problem: Problem, solver: Solver, case: Case, weights: tuple[float, float, float, float]
) -> list[Check]:
    """Four checks in a bundle, which instructors' own labs may import."""
    checks = (finds_the_minimum, returns_three_values, reports_running_out, handles_any_start)
    return [
        problem.check(weight, solver, case)(check)
        for weight, check in zip(weights, checks, strict=True)
    ]
