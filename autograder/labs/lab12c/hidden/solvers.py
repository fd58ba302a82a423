"""Problems 2, 3 and 4."""

import itertools
from dataclasses import replace

import numpy as np

from ....checks import Failure, Runner, show
from ...common.hidden import suite
from ...common.hidden.bookkeeping import USUAL
from ...common.hidden.scripts import scripted, succeeding_at
from ...common.hidden.seeded import positive_definite, random_fit, symmetric
from ...common.problems import Array, Case, case
from ...common.solver_checks import ANSWER, RUNS_OUT, STEPS, check_minimum
from ...common.solvers import Solver
from ...common.values import check_value
from .. import MARQUARDT, NEWTON, SCORING
from ..damping import check_trials
from ..methods import MISTAKES, fisher_scoring, himmelblau, marquardt, modified_newton
from . import references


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


def _quartic(A: Array, x0: Array) -> Case:
    return case(
        f"on a function of {len(x0)} variables with a stationary point at 0",
        x0,
        x0,
        f=lambda x: x @ A @ x / 2 + (x @ x) ** 2,
        Df=lambda x: A @ x + 4 * (x @ x) * x,
        D2f=lambda x: A + 4 * (x @ x) * np.eye(len(x)) + 8 * np.outer(x, x),
    )


def leaves_a_saddle(run: Runner) -> None:
    """Goes on from a saddle, or a maximum, to a minimum."""
    rng = run.rng("saddles")
    starts = [
        _quartic(symmetric(rng, np.array(v)), np.zeros(len(v))) for v in ([-0.5, 9, 9, 9], [-2])
    ]
    for problem in (*starts, _quartic(np.diag([9, -0.5]), np.array([1, 0])), himmelblau([6, 20])):
        outcome = modified_newton(run, problem, tol=1e-12, maxiter=100)
        least = (
            np.linalg.eigvalsh(problem["D2f"](outcome.x))[0]
            if np.isfinite(outcome.x).all()
            else np.nan
        )
        if least < -1e-3:
            raise Failure(
                f"It ends at {show(outcome.x)}, with the Hessian eigenvalue {show(least)}.",
                "Test the unrepaired Hessian. The eigenvectors are the columns that eigh returns.",
                "stays on a saddle",
            )
        if not np.abs(problem["Df"](outcome.x)).max() < 1e-3:
            raise Failure(f"It ends at {show(outcome.x)}, which is no minimum.")
    if not modified_newton(run, _quartic(np.zeros((2, 2)), np.zeros(2)), **USUAL).converged:
        message = "The Hessian is 0 at this minimum, with no eigenvalue below -1e-8."
        raise Failure(
            message, "Only negative curvature rules a point out.", "rejects a flat minimum"
        )


def halves_until_it_gives_up(run: Runner, solver: Solver) -> None:
    """Halves a step that leads to NaN, and gives up if no halving helps."""
    objective = solver.callbacks[0]
    sign = 1 if objective == "f" else -1
    for reach in (1.5, 0.0):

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
        if reach and not np.isclose(moved, 1):
            raise Failure(f"A step of 8 halved three times is 1, but it moved by {show(moved)}.")
        if outcome.claims_success and not run.failed(RUNS_OUT):
            raise Failure(
                "It reports success, far from a solution.", "", "reports success on giving up"
            )


@MARQUARDT.check(1.5, needs=STEPS)
def adapts_the_damping(run: Runner) -> None:
    """Rejects a worse point and raises the damping; lowers it after a success."""
    for about, walled in (("", False), (", which is NaN beyond 6", True)):
        flat = case(
            f"on the residuals arctan(x), where Gauss-Newton overshoots{about}",
            [3, -2],
            [0, 0],
            r=lambda x, walled=walled: np.arctan(x) + (np.nan if walled and max(abs(x)) > 6 else 0),
            J=lambda x: np.diag(1 / (1 + x**2)),
        )
        outcome = marquardt.attempt(run, flat, tol=1e-6, maxiter=100)
        near = next((k for k, x in enumerate(outcome.path) if np.abs(x).max() < 1e-2), 30)
        trials = check_trials(run, outcome, most=near)
        run.require_answer(outcome.seen)
        _check_adaptation(trials)
        check_minimum(run, outcome, flat.minimum)


def _check_adaptation(trials: list[tuple[float, bool]]) -> None:
    changes = [
        (won, after / before) for (before, won), (after, _) in itertools.pairwise(trials) if before
    ]
    if not changes or any(factor < 1.01 for won, factor in changes if not won):
        hint = "The same damping gives the same step again."
        raise Failure(
            "After a failed trial the damping does not rise.", hint, "the damping never rises"
        )
    if all(factor > 0.99 for won, factor in changes if won):
        hint = "Near the solution the steps should become Gauss-Newton's."
        raise Failure("After a success the damping does not fall.", hint, "the damping never falls")


@MARQUARDT.check(1, explained_by=(STEPS, ANSWER, "adapts_the_damping"))
def fits_other_models(run: Runner) -> None:
    """Fits other models, in any dimension."""
    rng = run.rng("fits")
    for problem in (random_fit(rng, n) for n in (3, 1, 6)):
        outcome = marquardt(run, problem, **marquardt.thorough)
        check_trials(run, outcome, most=2)
        check_minimum(run, outcome, problem.minimum)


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
    NEWTON.check(2, needs=STEPS, explained_by=suite.AFTER)(leaves_a_saddle),
    NEWTON.check(0.5, modified_newton, needs=STEPS, explained_by=suite.AFTER)(
        halves_until_it_gives_up
    ),
    *suite.bookkeeping(MARQUARDT, marquardt, (0.5, 0.5, 0.5)),
    *suite.paths(SCORING, references.fisher_scoring, (1.5, 0.5)),
    *suite.bookkeeping(SCORING, fisher_scoring, (0.5, 0.5, 0.5)),
    SCORING.check(0.5, fisher_scoring, needs=STEPS, explained_by=suite.AFTER)(
        halves_until_it_gives_up
    ),
]
