"""Looks at the problem that a student hands to a solver: its start, residuals and Jacobian."""

from collections.abc import Callable
from typing import Any

import numpy as np

from autograder.checks import Observation, Runner, show
from autograder.checks.iterative.solvers import as_array
from autograder.engine.diagnosis import locate
from autograder.engine.diagnosis.recording import are_equal
from autograder.engine.sandbox.observation import LibraryCall
from autograder.engine.sandbox.wire import Remote
from autograder.labs.common.problems import Array
from autograder.labs.lab12.census.models import MODELS, Fit, Flaw, Model

Function = Callable[[Array], Any]
LOGARITHMS = ("Minimize the errors in the population itself.", "fits the logarithm of the data")


def model_of(start: Any) -> Model | None:
    x0 = as_array(start, 3)
    return next((m for m in MODELS if x0 is not None and np.allclose(x0, m.guess)), None)


def calls_for(seen: Observation, model: Model) -> list[str]:
    """The line that fits this model, if that can be told."""
    return [call.where for each, call in _calls(seen).items() if each is model]


def flaws_in(run: Runner, fit: Fit) -> dict[Model, Flaw]:
    found = {model: _flaw(run, fit, model, call) for model, call in _calls(fit.seen).items()}
    return {model: flaw for model, flaw in found.items() if flaw}


def _calls(seen: Observation) -> dict[Model, LibraryCall]:
    """By their starts. Of just two calls, one with another start is for the model that is left."""
    calls = seen.calls("watched", "optimize")[:4]
    known = {m: call for call in calls for value in _given(call) if (m := model_of(value))}
    others = [call for call in calls if all(call is not each for each in known.values())]
    left = [model for model in MODELS if model not in known]
    return known | dict(zip(left, others, strict=True) if len(left) == len(others) else ())


def _given(call: LibraryCall) -> list[Any]:
    return [*call.args, *call.kwargs.values()]


def _flaw(run: Runner, fit: Fit, model: Model, call: LibraryCall) -> Flaw | None:
    t, y = fit.data.table.T
    guess = np.array(model.guess, dtype=float)
    if model not in map(model_of, _given(call)):
        starts = [x for value in _given(call) if (x := as_array(value, 3)) is not None]
        hint = f"The solver was not started from the handout's guess, {show(model.guess)}."
        return Flaw(hint, "does not start from the guess", locate.origin_of(*starts))
    r, J = _functions(run, call)
    values = r and r(guess)
    if not r or not isinstance(values, np.ndarray) or not values.ndim:
        return None
    if values.size != len(t):
        is_a_start = are_equal(np.abs(values), np.abs(model.curve(guess, t) - y)[: values.size])
        hint = f"The solver was given {values.size} residuals, and the file has {len(t)} rows."
        return Flaw(
            hint,
            "fits only the first rows" if is_a_start else "does not fit every row",
            locate.first_of_shape(values.shape),
        )
    values, right = values.ravel(), model.curve(guess, t)
    if are_equal(np.abs(values), np.abs(np.log(right / y))):
        return Flaw(*LOGARITHMS, locate.origin_of(values))
    if not any(are_equal(values, each) for each in (right - y, y - right)):
        hint = "At the guess, the residuals that the solver was given are not model minus data."
        times = locate.unless_seen(t, locate.first_of_shape(t.shape, but=y))
        data = locate.unless_seen(y, locate.origin_of(right - values, right + values))
        computed = locate.origin_of(right + y, values + y, y - values, values)
        return Flaw(hint, "wrong residuals", locate.first_of(times, data, computed))
    jacobian = as_array(J(guess), len(t), 3) if J else None
    slopes = model.jacobian(guess, t) * (1 if are_equal(values, right - y) else -1)
    if jacobian is None:
        return None
    errors = np.abs(jacobian - slopes).max(axis=0) / np.abs(slopes).max(axis=0)
    if wrong := [column for column in range(3) if not errors[column] < 1e-3]:
        hint = f"Column {wrong[0] + 1} of the Jacobian is not the derivative of the residuals."
        return Flaw(hint, "a wrong Jacobian", locate.origin_of(jacobian[:, wrong[0]], jacobian))
    return None


def _functions(run: Runner, call: LibraryCall) -> tuple[Function | None, Function | None]:
    """The residuals and the Jacobian, each as a function of the parameters alone."""
    functions = [value for value in _given(call) if isinstance(value, Remote)]
    extras = call.kwargs.get("args", [])
    if call.name.endswith("leastsq") and len(call.args) > 2:
        extras = call.args[2]
    extras = extras if isinstance(extras, list) else [extras]
    if call.name.endswith("curve_fit") and functions and len(call.args) > 2:
        t, y = call.args[1:3]

        def residuals(x: Array) -> Any:
            curve = run.session.ask(functions[0], t, *x)
            return curve - y if np.shape(curve) == np.shape(y) != () else None

        return (residuals if isinstance(y, np.ndarray) else None), None
    if call.group == "watched":
        named = [call.kwargs[name] for name in ("J", "r") if name in call.kwargs]
        functions = (named if len(named) == 2 else functions)[::-1]

    def asking(function: Remote) -> Function:
        return lambda x: run.session.ask(function, x, *extras)

    r, J, *_ = [*map(asking, functions), None, None]
    return r, J
