"""Problems 2, 3 and 5."""

from autograder.labs.common import solver_checks as shared
from autograder.labs.common.problems import BOWL, BOWL_4D
from autograder.labs.lab12b import LBFGS, QUASI_NEWTON, TRUST
from autograder.labs.lab12b.methods import MISTAKES, lbfgs, quasi_newton, trust_region

CASES = {quasi_newton: BOWL_4D, lbfgs: BOWL_4D, trust_region: BOWL}
CHECKS = [
    check
    for problem, solver in ((QUASI_NEWTON, quasi_newton), (LBFGS, lbfgs), (TRUST, trust_region))
    for check in (
        problem.check(2, solver, CASES[solver], MISTAKES)(shared.takes_the_right_steps),
        *shared.basics(problem, solver, CASES[solver], (0.5, 0.5, 0.5, 0.5)),
    )
]
