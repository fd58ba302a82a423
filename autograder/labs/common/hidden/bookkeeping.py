"""Checks of a solver's flag, count and number of evaluations."""

import numpy as np

from autograder.checks import CannotJudge, Failure, Runner
from autograder.explain import locate
from autograder.labs.common.hidden.scripts import on_script, scripted, stationary, succeeding_at
from autograder.labs.common.hidden.stopping import STOP
from autograder.labs.common.solver_checks import (
    RUNS_OUT,
    check_evaluations,
    miscount,
    require_traceable,
)
from autograder.labs.common.solvers import Solver
from autograder.labs.common.steps import distance

USUAL = {"tol": 1e-5, "maxiter": 30}
COUNT = "counts_its_updates"


def counts_its_updates(run: Runner, solver: Solver) -> None:
    """Counts the updates that led to the returned x."""
    k = int(run.rng("count").integers(3, 6))
    outcomes = [on_script(run, solver, succeeding_at(steps), **USUAL) for steps in (k, k + 3)]
    errors = {outcome.iterations - outcome.updates for outcome in outcomes}
    counts = [(outcome.updates, outcome.iterations) for outcome in outcomes]
    leaves_last_trial = solver.makes_trials and counts == [(k, k + 1), (k + 3, k + 4)]
    if errors != {0} and not leaves_last_trial:
        causes = {-1: "count is one too low", 1: "count is one too high"}
        cause = causes.get(min(errors), "") if len(errors) == 1 else ""
        if outcomes[0].iterations == outcomes[1].iterations:
            cause = "count is always the same"
        raise miscount(next(o for o in outcomes if o.iterations != o.updates), cause)
    if not run.failed(RUNS_OUT):
        exhausted = solver(run, succeeding_at(k + 3), tol=1e-5, maxiter=k)
        if exhausted.iterations != exhausted.updates:
            raise miscount(exhausted, "count is wrong when maxiter runs out")
    at_rest = solver.attempt(run, stationary(), **USUAL)
    if at_rest.claims_success and at_rest.iterations not in (0, 1) and not run.failed(STOP):
        raise miscount(at_rest, "count is wrong from a stationary start")


def sets_the_flag(run: Runner, solver: Solver) -> None:
    """Reports success exactly when the stopping test was met."""
    # Only just, so that a flag set from another norm shows; unless that has cost points already.
    narrowly = not (solver.stops_on_step or run.failed(STOP))
    ordinary = on_script(run, solver, succeeding_at(4, narrowly=narrowly), **USUAL)
    hint = "Whichever way the function ends, let the stopping test decide what it reports."
    if not ordinary.converged and ordinary.updates > 6 and run.failed(STOP):
        raise CannotJudge("This cannot be judged, as its stopping test is never met.")
    if not ordinary.converged:
        message = "The stopping test is met at iterate 4, but it reports failure."
        raise Failure(message, hint, "reports failure after converging").at(
            locate.returned(ordinary.flag)
        )
    at_rest = solver(run, stationary(), **USUAL)
    failures = []
    if not at_rest.converged:
        message = "x0 is already a stationary point, but it reports failure."
        failure = Failure(message, hint, "reports failure from a stationary start")
        spot = locate.all_of(locate.returned(at_rest.flag), locate.the_last_test)
        failures.append(failure.about(at_rest.seen).at(spot))
    # A step that was tested and not taken needs its pass of the loop, whatever the count says.
    trusts_count = solver.stops_on_step or not run.failed(COUNT)
    needed = max(ordinary.updates, ordinary.iterations) if trusts_count else ordinary.updates
    if not run.failed(RUNS_OUT):
        just_enough = solver(run, succeeding_at(4, narrowly=narrowly), tol=1e-5, maxiter=needed)
        if not just_enough.converged:
            failure = Failure(
                f"With room to spare it converges after {needed} updates, "
                f"but with maxiter={needed} it reports failure.",
                "The last update allowed may be the one that succeeds. Is its result tested?",
                "reports failure on the last allowed update",
            )
            failures.append(failure.about(just_enough.seen).at(locate.returned(just_enough.flag)))
    if failures:
        failures[0].others = failures[1:]
        raise failures[0]
    if always_claims_success(run, solver):
        return
    spoilt = scripted("that turns to NaN", [8, 4, np.nan])
    broken = solver.attempt(run, spoilt, tol=1e-5, maxiter=5)
    if broken.seen.stopped:  # Raising an error is a fair way not to claim success; hanging is not.
        run.require_answer(broken.seen)
    # A safeguarded method may back off, and so end at the last sound point.
    if broken.claims_success and broken.path[1:] and distance(broken.x, broken.path[1]) > 1e-4:
        raise Failure(
            "From iterate 2 on the derivatives are NaN, but it reports success.",
            "Every comparison with NaN is False, so 'not too large' does not mean 'small'.",
            "calls NaN converged",
        ).at(locate.all_of(locate.returned(broken.flag), locate.the_last_test))


def always_claims_success(run: Runner, solver: Solver) -> bool:
    """That has cost points already, in the check on running out."""
    if not run.failed(RUNS_OUT):
        return False
    cut_short = solver.attempt(run, succeeding_at(9), tol=1e-5, maxiter=2)
    return cut_short.claims_success and len(cut_short.path) < 9  # Not if it ignores maxiter.


def evaluates_once(run: Runner, solver: Solver) -> None:
    """Evaluates each derivative once per iterate."""
    outcome = solver.at_work(run, succeeding_at(6), **USUAL)
    if outcome.seen.returned:
        require_traceable(run, outcome)
    check_evaluations(outcome, solver.traced)
