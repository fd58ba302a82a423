"""Calls `irls`. It has no callbacks, so its steps are read by limiting maxiter."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from autograder.checks import Runner, show
from autograder.checks.calls import Call
from autograder.checks.formulas import check_value, require_dependence
from autograder.checks.iterative.limited import Method
from autograder.checks.iterative.solvers import Outcome, Solver
from autograder.checks.iterative.steps import COARSE_TOL, ITERATES, distance, tol_in_the_step
from autograder.checks.iterative.verdicts import STEPS
from autograder.labs.common.problems import Array, Case
from autograder.labs.lab12c.methods import MISTAKES

FAMILIES = ("logit", "poisson", "probit")
#: How many updates the paths in the answers hold.
UPDATES = 3
_IRLS = Solver("irls", (), ())


@dataclass(frozen=True)
class Data:
    X: Array
    y: Array
    family: str


def public_data(family: str) -> Data:
    X = np.column_stack([np.ones(8), [-2, -1.5, -1, 0, 0.5, 1, 1.5, 2]])
    y = [0, 1, 0, 1, 2, 1, 3, 4] if family == "poisson" else [0, 0, 1, 0, 1, 1, 0, 1]
    return Data(X, np.array(y), family)


def _as_a_method(data: Data) -> Method:
    parameters = ("X", "y", "family", "tol", "maxiter")
    args, options = (data.X, data.y, data.family), {"either_norm": True}
    call = Call("irls", args, {}, options, __file__, parameters, label="irls")
    return Method(call, {STEPS: "fits_logit"})


#: The two classes barely overlap, so that it takes enough steps to count.
LOGIT_FIT = _as_a_method(replace(public_data("logit"), y=np.array([0, 0, 0, 1, 0, 1, 1, 1])))


def fit(run: Runner, data: Data, tol: float, maxiter: int) -> Outcome:
    seen = run.call("irls", data.X, data.y, data.family, tol=tol, maxiter=maxiter)
    start = np.zeros(data.X.shape[1])
    return Outcome(_IRLS, Case("", start, start, {}), seen)


def working_fit(run: Runner, tol: float, maxiter: int) -> Outcome:
    """The fit of the public logit data, by a function whose answer depends on the data."""
    data = public_data("logit")
    other = fit(run, Data(data.X, 1 - data.y, "logit"), tol, maxiter)
    outcome = fit(run, data, tol, maxiter)
    require_dependence("irls", [outcome.x, other.x])
    return outcome


def check_steps(run: Runner, data: Data, paths: Mapping[str, Any]) -> None:
    """A loop that runs once too often or too seldom is the business of the check on maxiter."""
    beta = fit(run, data, tol=1e-12, maxiter=UPDATES - 1).x
    right = np.asarray(paths["right"])
    near_misses = (UPDATES, UPDATES - 2)
    if np.allclose(beta, right[UPDATES - 2], 0, 1e-9):
        # From zero, many wrong formulas get the first update right, so a second must be seen.
        beta = fit(run, data, tol=1e-12, maxiter=UPDATES).x
    made = next((k for k in near_misses if np.allclose(beta, right[k], 0, 1e-9)), UPDATES - 1)
    versions = {name: path[made] for name, path in paths.items()}
    check_value(run, beta, f"beta after {made} updates", versions, MISTAKES)
    fine, coarse = (fit(run, data, tol=tol, maxiter=2) for tol in (1e-12, COARSE_TOL))
    if not coarse.claims_success and distance(coarse.x, fine.x) > ITERATES.limit:
        raise tol_in_the_step(f"With tol={COARSE_TOL:g}, two updates give {show(coarse.x)}.")
