"""Problem 2, modified Newton: the hidden checks, in order, each with its weight."""

import numpy as np

from autograder.checks import THE_METHOD, Failure, Runner
from autograder.checks.iterative.traced import require_traceable
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden import replay
from autograder.labs.common.hidden.bookkeeping import USUAL, counts_its_updates, sets_the_flag
from autograder.labs.common.hidden.scripts import scripted
from autograder.labs.common.hidden.seeded import symmetric
from autograder.labs.lab12c import NEWTON
from autograder.labs.lab12c.hidden import references
from autograder.labs.lab12c.hidden.halving import halves_until_it_gives_up
from autograder.labs.lab12c.methods import himmelblau, modified_newton
from autograder.labs.lab12c.saddles import check_reaches_a_minimum, quartic


def stops_by_the_rule(run: Runner) -> None:
    """Stops as soon as the decrement is below tol, and no sooner."""
    decrements = np.array([100, 10, 1.2, 0.8, 0.75, 0.7, 0.65, 0.1, 1e-3, 1e-6, 1e-12]) * 1e-3
    for curvature in (1e3, 1e-3):
        sizes = np.sqrt(2 * curvature * decrements).tolist()
        problem = scripted("that converges slowly", sizes, (0.6, -0.8), curvature)
        outcome = modified_newton(run, problem, tol=1e-3, maxiter=20)
        require_traceable(run, outcome)
        if outcome.updates not in (3, 4):
            raise Failure(
                "The decrement is 0.0012 at iterate 2 and 0.0008 at iterate 3, so it should return "
                f"iterate 3 or 4. It returned iterate {outcome.updates}.",
                "Test half of -g'p against tol, and not the gradient or the step.",
                "does not stop on the decrement",
            ).at(locate.first_of(locate.tests_with("tol"), locate.the_last_test))


def leaves_any_saddle(run: Runner) -> None:
    """Leaves other saddles and a maximum, and stays at a flat minimum."""
    rng = run.rng("saddles")
    for values in ([-0.5, 9, 9, 9], [-2]):
        check_reaches_a_minimum(
            run, quartic(symmetric(rng, np.array(values)), np.zeros(len(values)))
        )
    check_reaches_a_minimum(run, himmelblau([6, 20]))
    if not modified_newton(run, quartic(np.zeros((2, 2)), np.zeros(2)), **USUAL).converged:
        message = "The Hessian is 0 at this minimum, with no eigenvalue below -1e-8."
        raise Failure(
            message, "Only negative curvature rules a point out.", "rejects a flat minimum"
        ).at(locate.guards("tol", "maxiter"))


CHECKS = [
    NEWTON.worth(1, replay.steps_in_any_dimension, references.modified_newton),
    NEWTON.worth(0.5, replay.minima_in_any_dimension, references.modified_newton),
    NEWTON.worth(1, stops_by_the_rule, needs=THE_METHOD),
    NEWTON.worth(0.5, counts_its_updates, modified_newton),
    NEWTON.worth(0.5, sets_the_flag, modified_newton),
    NEWTON.worth(1, leaves_any_saddle, needs=THE_METHOD),
    NEWTON.worth(0.5, halves_until_it_gives_up, modified_newton, needs=THE_METHOD),
]
