"""The check of a solver's stopping rule, which names a wrong rule by replaying it."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.checks.iterative import verdicts
from autograder.checks.iterative.solvers import Outcome, Solver
from autograder.checks.iterative.traced import require_traceable
from autograder.checks.iterative.verdicts import RETURNS_OTHER
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden.scripts import scripted
from autograder.labs.common.problems import Array

TOL, MAXITER = 1e-2, 40
STOP = verdicts.STOP
# In units of tol. Iterate 4 is the first to pass; each plateau after it outlasts one wrong norm.
SIZES = (800, 400, 200, 1.1, 0.9, 0.85, 0.8, 0.75, 0.65, 0.6, 0.55, 0.3, 0.1, 0.03, 0.01, 1e-4)
TAIL = (1e-5, 1e-6, 1e-7, 1e-8, 0)
FIRST_TO_PASS = 4
# So far out that a test relative to x, such as that of np.allclose, stops too soon.
FAR = 1e4
# Each is a function of the gradient and of the step that led there.
WRONG_RULES: dict[str, Callable[[Array, Array], float]] = {
    "stops on the 2-norm": lambda g, step: float(np.linalg.norm(g)),
    "stops on the 1-norm": lambda g, step: np.abs(g).sum(),
    "stops on the step size": lambda g, step: np.abs(step).max(),
    "stops on the step size/2": lambda g, step: float(np.linalg.norm(step)),
    "stops on the squared norm": lambda g, step: g @ g,
    "stopping test lacks the absolute value": lambda g, step: g.max(),
    "stops when one entry is small": lambda g, step: np.abs(g).min(),
}


def stops_by_the_rule(run: Runner, solver: Solver) -> None:
    """Stops as soon as the stopping test holds, and no sooner."""
    # Steps are made far longer, then far shorter, than the gradient, to tell the two apart.
    scripts = [((-1e-3, -1.0), 1e4), ((1.0, 1e-3), 1e-2)]
    if not solver.stops_on_step:  # A test on the step may use either norm.
        scripts.append(((1.0, -1.0), 1e-2))
    outcomes = [_follow(run, solver, *script, tol=TOL) for script in scripts]
    # A step that passes is taken, and so leads to the next iterate. Damping shortens a step.
    last_allowed = FIRST_TO_PASS + 2 if solver.stops_on_step else FIRST_TO_PASS + 1
    first_allowed = FIRST_TO_PASS - 1 if solver.makes_trials else FIRST_TO_PASS
    wrong = [o for o in outcomes if not first_allowed <= o.updates <= last_allowed]
    if not wrong:
        return
    if not solver.stops_on_step and all(
        o.updates < len(o.path) - 1 == first_allowed for o in wrong
    ):
        raise (
            Failure(
                f"It stops at iterate {first_allowed}, but returns iterate {wrong[0].updates}.",
                "Return the point that met the test.",
                RETURNS_OTHER,
            )
            .about(wrong[0].seen)
            .at(locate.the_return)
        )
    measured = "step" if solver.stops_on_step else "gradient"
    # A solver can count on past the script's end, which would seem to contradict the finding.
    is_at_end = wrong[0].updates == len(_sizes(solver)) - 1
    stall = f", where the {measured} is zero and the iterates stop moving" if is_at_end else ""
    message = (
        f"The largest entry of the {measured} is {show(SIZES[FIRST_TO_PASS - 1] * TOL)} at iterate "
        f"{FIRST_TO_PASS - 1} and {show(SIZES[FIRST_TO_PASS] * TOL)} at iterate {FIRST_TO_PASS}, "
        f"so with tol={TOL} it should return one of iterates {first_allowed} to {last_allowed}. "
        f"It returned iterate {wrong[0].updates}{stall}."
    )
    rules = {
        cause.split("/")[0]
        for cause, rule in WRONG_RULES.items()
        if all(_fits(rule, o, script[0]) for o, script in zip(outcomes, scripts, strict=True))
    }
    script = scripts[outcomes.index(wrong[0])]
    if wrong[0].updates > last_allowed and not rules and len(wrong) == len(outcomes):
        with contextlib.suppress(Failure):  # No caller would use this tol, so a crash says nothing.
            lax = _follow(run, solver, *script, tol=1e12)
            if lax.updates == wrong[0].updates and lax.updates < MAXITER:
                rules = {"ignores tol"}
    if not rules and not solver.stops_on_step and _stops_after_a_short_step(run, solver):
        rules = {"stops on the step size"}
    if solver.stops_on_step and wrong[0].updates < first_allowed:
        nearby = _follow(run, solver, *script, tol=TOL, far=0)
        rules = {"stops on a test relative to x"} if nearby.updates > wrong[0].updates else rules
    spot = locate.tests_with("tol")
    either = locate.all_of if rules == {"ignores tol"} else locate.first_of
    cause = rules.pop() if len(rules) == 1 else ""
    raise (
        Failure(
            message
            + (f" It behaves as if it {cause}." if cause.startswith(("stops", "ign")) else ""),
            f"Compare the infinity norm of the {measured}, its largest absolute entry, with tol.",
            cause,
        )
        .about(wrong[0].seen)
        .at(either(spot, locate.the_last_test))
        .called("a wrong stopping test")
    )


def _stops_after_a_short_step(run: Runner, solver: Solver) -> bool:
    """A secant method takes a tiny step after so great a change in the gradient."""
    problem = scripted("where step 3 is shorter than tol", [1e3, -1e12, 2e3, 1e3, 1e-9, 1e-10, 0])
    outcome = solver.attempt(run, problem, tol=1e-5, maxiter=MAXITER)
    with contextlib.suppress(Failure):
        points = [*outcome.path[: outcome.updates], outcome.x]
        return outcome.updates == 3 and bool(np.abs(points[-1] - points[-2]).max() < 1e-5)
    return False


def _sizes(solver: Solver) -> tuple[float, ...]:
    """Steps come near tol early, so that a lax test ends before any iterate that is allowed."""
    return (SIZES[0], 4, 3, *SIZES[3:], *TAIL) if solver.stops_on_step else (*SIZES, *TAIL)


def _follow(
    run: Runner,
    solver: Solver,
    direction: tuple[float, float],
    curvature: float,
    tol: float,
    far: float = FAR,
) -> Outcome:
    sizes = [size * TOL for size in _sizes(solver)]
    problem = scripted("that converges slowly", sizes, direction, curvature)
    if solver.stops_on_step:
        problem = replace(problem, x0=problem.x0 + far)
    outcome = solver(run, problem, tol=tol, maxiter=MAXITER)
    require_traceable(run, outcome)
    return outcome


def _fits(
    rule: Callable[[Array, Array], float], outcome: Outcome, direction: tuple[float, float]
) -> bool:
    """Whether this rule, applied to the observed path, stops where the solver did."""
    points = [*outcome.path[: outcome.updates], outcome.x]
    steps = [np.full(2, np.inf), *np.diff(points, axis=0)]
    for k, (size, step) in enumerate(zip(_sizes(outcome.solver), steps, strict=False)):
        if rule(size * TOL * np.array(direction), step) < TOL:
            return outcome.updates - k <= 1
    return False
