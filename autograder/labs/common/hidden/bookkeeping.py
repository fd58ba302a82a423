"""Checks of a solver's flag, count and number of evaluations."""

import numpy as np

from autograder.checks import CannotJudge, Failure, Runner
from autograder.checks.iterative.solvers import Solver
from autograder.checks.iterative.steps import distance
from autograder.checks.iterative.traced import check_evaluations, require_traceable
from autograder.checks.iterative.verdicts import (
    COUNT,
    FLAG_HINT,
    RUNS_OUT,
    STOP,
    check_count_on_running_out,
    check_counts,
    check_success,
    faults_on_the_last_update,
    miscount,
)
from autograder.engine.diagnosis import locate
from autograder.engine.lab.definitions import Several
from autograder.labs.common.hidden.scripts import on_script, scripted, stationary, succeeding_at

USUAL = {"tol": 1e-5, "maxiter": 30}


def counts_its_updates(run: Runner, solver: Solver) -> None:
    """Counts the updates that led to the returned x."""
    k = int(run.rng("count").integers(3, 6))
    outcomes = [on_script(run, solver, succeeding_at(steps), **USUAL) for steps in (k, k + 3)]
    counts = [(outcome.updates, outcome.iterations) for outcome in outcomes]
    if not (solver.makes_trials and counts == [(k, k + 1), (k + 3, k + 4)]):
        check_counts(outcomes)
    if not run.failed(RUNS_OUT):
        check_count_on_running_out(solver(run, succeeding_at(k + 3), tol=1e-5, maxiter=k))
    at_rest = solver.attempt(run, stationary(), **USUAL)
    if at_rest.claims_success and at_rest.iterations not in (0, 1) and not run.failed(STOP):
        raise miscount(at_rest, "count is wrong from a stationary start")


def sets_the_flag(run: Runner, solver: Solver) -> None:
    """Reports success exactly when the stopping test was met."""
    # Only just, so that a flag set from another norm shows; unless that has cost points already.
    narrowly = not (solver.stops_on_step or run.failed(STOP))
    ordinary = on_script(run, solver, succeeding_at(4, narrowly=narrowly), **USUAL)
    if not ordinary.converged and ordinary.updates > 6 and run.failed(STOP):
        raise CannotJudge("This cannot be judged, as its stopping test is never met.")
    check_success(ordinary)
    at_rest = solver(run, stationary(), **USUAL)
    failures = []
    if not at_rest.converged:
        message = "x0 is already a stationary point, but it reports failure."
        failure = Failure(message, FLAG_HINT, "reports failure from a stationary start")
        spot = locate.all_of(locate.returned(at_rest.flag), locate.the_last_test)
        failures.append(failure.about(at_rest.seen).at(spot))
    # A step that was tested and not taken needs its pass of the loop, whatever the count says.
    trusts_count = solver.stops_on_step or not run.failed(COUNT)
    needed = max(ordinary.updates, ordinary.iterations) if trusts_count else ordinary.updates
    if not run.failed(RUNS_OUT):
        just_enough = solver(run, succeeding_at(4, narrowly=narrowly), tol=1e-5, maxiter=needed)
        failures += faults_on_the_last_update(just_enough, needed)
    if failures:
        raise Several(**vars(failures[0]), others=tuple(failures[1:]))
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
