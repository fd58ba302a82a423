"""Problems 2, 3 and 4."""

from dataclasses import replace

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.labs.common.hidden import suite
from autograder.labs.common.hidden.bookkeeping import USUAL
from autograder.labs.common.hidden.scripts import scripted, succeeding_at
from autograder.labs.common.hidden.seeded import positive_definite, random_fit, symmetric
from autograder.labs.common.problems import Array, case
from autograder.labs.common.solver_checks import ANSWER, RUNS_OUT, STEPS, check_minimum
from autograder.labs.common.solvers import Solver
from autograder.labs.common.values import check_value
from autograder.labs.lab12c import MARQUARDT, NEWTON, SCORING
from autograder.labs.lab12c.damping import check_trials
from autograder.labs.lab12c.hidden import references
from autograder.labs.lab12c.methods import (
    MISTAKES,
    fisher_scoring,
    himmelblau,
    marquardt,
    modified_newton,
)
from autograder.labs.lab12c.saddles import check_reaches_a_minimum, quartic


def stops_by_the_rule(run: Runner) -> None:
    """Stops as soon as the decrement is below tol, and no sooner."""
    decrements = np.array([100, 10, 1.2, 0.8, 0.75, 0.7, 0.65, 0.1, 1e-3, 1e-6, 1e-12]) * 1e-3
    for curvature in (1e3, 1e-3):
        sizes = np.sqrt(2 * curvature * decrements).tolist()
        problem = scripted("that converges slowly", sizes, (0.6, -0.8), curvature)
        outcome = modified_newton(run, problem, tol=1e-3, maxiter=20)
        if outcome.updates not in (3, 4):
            raise Failure(
                "The decrement is 0.0012 at iterate 2 and 0.0008 at iterate 3, so it should return "
                f"iterate 3 or 4. It returned iterate {outcome.updates}.",
                "Test half of -g'p against tol, and not the gradient or the step.",
                "does not stop on the decrement",
            )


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
        )


def halves_until_it_gives_up(run: Runner, solver: Solver) -> None:
    """Halves a step that leads to NaN, and gives up if no halving helps."""
    objective = solver.callbacks[0]
    sign = 1 if objective == "f" else -1
    for halvings in (3, 25, np.inf):
        reach = 12 * 0.5**halvings

        def fenced(x: Array, reach: float = reach, sign: int = sign) -> np.float64:
            moved = np.abs(np.ravel(x) - [2, 1]).max()
            return np.float64(-sign * moved if moved <= reach else np.nan)

        fenced.__name__ = objective
        problem = succeeding_at(9)
        about = f"on a function that is NaN farther than {reach:g} from x0"
        problem = replace(problem, about=about, functions=problem.functions | {objective: fenced})
        outcome = solver(run, problem, **USUAL | {"maxiter": 1})
        moved = np.abs(outcome.x - problem.x0).max()
        if moved > reach:
            message = f"It moved to {show(outcome.x)}, where {objective} is NaN."
            hint = "Every comparison with NaN is False. Move only to a point that passed the test."
            raise Failure(message, hint, "accepts a point where the function is undefined")
        if reach and not np.isclose(moved / reach, 8 / 12):
            raise Failure(
                f"A step of 8 halved {halvings} times is {show(8 * 0.5**halvings)}, "
                f"but it moved by {show(moved)}.",
                "Halve until the test passes, up to about 50 times.",
                "" if moved else "gives up too soon",
            )
        if outcome.claims_success and not run.failed(RUNS_OUT):
            raise Failure(
                "It reports success, far from a solution.",
                "Only the stopping test, made on the full step, means success.",
                "reports success on giving up",
            )


@MARQUARDT.check(0.5, explained_by=(STEPS, ANSWER, "adapts_the_damping"))
def fits_other_models(run: Runner) -> None:
    """Fits other models, in any dimension."""
    rng = run.rng("fits")
    for problem in (random_fit(rng, n) for n in (3, 1, 6)):
        outcome = marquardt(run, problem, **marquardt.thorough)
        trials = check_trials(run, outcome, most=2)
        # In one variable, the two forms of the damping cannot be told apart.
        if trials and len(problem.x0) > 1 and trials[0][0] < 2e-5:
            raise Failure(
                f"The first trial has the damping {trials[0][0]:.1g}, where the least is 0.001.",
                "What is stacked under J enters J'J squared.",
                "the damping starts too small",
            )
        check_minimum(run, outcome, problem.minimum)


def limits_what_it_counts(run: Runner) -> None:
    """Converges again with maxiter set to its count, when some trials fail."""
    # So far out and so steep that the first trials overshoot, whatever damping they start with.
    steep = case(
        "on the residuals 10000 arctan(x)",
        [30, -30],  # Alike, so that a gain in one entry cannot pay for a leap in the other.
        [0, 0],
        r=lambda x: 1e4 * np.arctan(x),
        J=lambda x: np.diag(1e4 / (1 + x**2)),
    )
    first = marquardt(run, steep, tol=1e-6, maxiter=100)
    if (
        any(map(run.failed, (RUNS_OUT, "counts_its_updates", "sets_the_flag")))
        or not first.converged
    ):
        return
    if not marquardt(run, steep, tol=1e-6, maxiter=first.iterations).converged:
        raise Failure(
            f"It converged and reported {first.iterations}, but with that maxiter it fails.",
            "Count failed trials both in the result and against maxiter, or in neither.",
            "maxiter and the count measure different things",
        )


def error_versions(information: Array) -> dict[str, Array]:
    variances, diagonal = np.diag(np.linalg.inv(information)), np.diag(information)
    return {
        "right": variances**0.5,
        "variances": variances,
        "reciprocals": diagonal**-0.5,
        "uninverted": diagonal**0.5,
    }


@SCORING.check(0.5, explained_by=("computes_standard_errors",))
def errors_in_any_dimension(run: Runner) -> None:
    """standard_errors is right in any dimension."""
    for n in (4, 1):
        information = positive_definite(run.rng("information"), n)
        value = run.call("standard_errors", information).value
        check_value(run, value, "the standard errors", error_versions(information), MISTAKES)


CHECKS = [
    *suite.paths(NEWTON, references.modified_newton, (1, 0.5)),
    NEWTON.check(1, needs=STEPS, explained_by=suite.AFTER)(stops_by_the_rule),
    *suite.bookkeeping(NEWTON, modified_newton, (0, 0.5, 0.5)),
    NEWTON.check(1, needs=STEPS, explained_by=(*suite.AFTER, "leaves_a_saddle"))(leaves_any_saddle),
    NEWTON.check(0.5, modified_newton, needs=STEPS, explained_by=suite.AFTER)(
        halves_until_it_gives_up
    ),
    *suite.bookkeeping(MARQUARDT, marquardt, (0.5, 0.5, 0.5)),
    MARQUARDT.check(0.5, needs=STEPS, explained_by=suite.AFTER)(limits_what_it_counts),
    *suite.paths(SCORING, references.fisher_scoring, (1.5, 0.5)),
    *suite.bookkeeping(SCORING, fisher_scoring, (0.5, 0.5, 0.5)),
    SCORING.check(0.5, fisher_scoring, needs=STEPS, explained_by=suite.AFTER)(
        halves_until_it_gives_up
    ),
]
