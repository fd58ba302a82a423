"""How far a sound answer may be from the solution's. The solution itself is asked."""

import contextlib
import re
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner
from autograder.checks.answers import Answers
from autograder.checks.calls import Call
from autograder.checks.comparing import Allowance, Path, numeric_parts

RELATIVE = 1e-9
#: A smaller answer may be what is left of a subtraction, and so hold more rounding than that.
SMALL = 0.1
#: Times the change in the solution's answer when each of its operations is rounded otherwise.
MARGIN = 1e4
TOL = re.compile(r"[a-z]?tol|tolerance")


def slack_in(run: Runner, answers: Answers) -> dict[str, Any]:
    """For each small part, how far rounding moves it; and the parts that count a solver's steps."""
    parts, call = dict(numeric_parts(answers.right)), answers.call
    small = [
        path for path, part in parts.items() if part.dtype.kind in "fc" and 0 < _size(part) < SMALL
    ]
    nudged = _parts_of(run, _with_floats(call), answers, nudges=True) if small else {}
    noise = {path: _gap(parts[path], nudged.get(path)) for path in small}
    return {"noise": noise, "counts": _counts_of_steps(run, answers, parts)}


def allowance(call: Call, slack: dict[str, Any]) -> Allowance:
    within, tol = call.option("within", call.option("tol", None)), _tol_of(call)[1]
    rtol, atol = call.option("rtol", None), call.option("atol", None)

    def allowed(path: Path, right: np.ndarray) -> Any:
        size = _size(right)
        if within is not None:
            return within * (1 + size)
        if rtol is not None and atol is not None:
            return atol + rtol * np.abs(right)
        if path in slack["counts"]:
            return 1
        if rtol is not None or atol is not None:
            return (atol or 0) + (rtol or 0) * np.abs(right) + rounding(path, right)
        # Sound solvers may stop a step apart, so their answers agree only to about their own tol.
        stopping = min(10 * tol * (1 + size), max(tol, size / 4)) * (right.dtype.kind in "fc")
        return max(rounding(path, right), stopping)

    def rounding(path: Path, right: np.ndarray) -> float:
        size = _size(right)
        if right.dtype.kind not in "fc":
            return RELATIVE * (1 + min(size, 1e6))
        relative = max(RELATIVE, 30 * float(np.finfo(right.dtype).eps))
        noise = MARGIN * slack["noise"].get(path, np.inf)
        return min(relative * size + noise, relative * (1 + size))

    return allowed


def _tol_of(call: Call) -> tuple[str, float]:
    found = (pair for pair in call.values.items() if TOL.fullmatch(pair[0]))
    return next(((name, tol) for name, tol in found if isinstance(tol, float) and tol > 0), ("", 0))


def _counts_of_steps(run: Runner, answers: Answers, parts: dict[Path, np.ndarray]) -> list[Path]:
    """Such a count moves with tol, and so does an answer beside it. A rank moves alone."""
    (name, tol), found = _tol_of(answers.call), []
    whole = [
        path for path, part in parts.items() if path and part.dtype.kind in "iu" and not part.ndim
    ]
    for factor in (1e-3, 1e3) if name and whole else ():
        other = _parts_of(run, answers.call.with_values(**{name: tol * factor}), answers)
        moved = [path for path, part in parts.items() if path in other and _gap(part, other[path])]
        found += [path for path in whole if path in moved and set(moved) - set(whole)]
    return found


def _with_floats(call: Call) -> Call:
    """A library rounds as it works on a matrix of integers, but only floats can be nudged."""
    matrices = {n: v for n, v in call.values.items() if isinstance(v, np.ndarray) and v.ndim == 2}
    return call.with_values(**{n: v * 1.0 for n, v in matrices.items() if v.dtype.kind == "i"})


def _parts_of(
    run: Runner, call: Call, answers: Answers, *, nudges: bool = False
) -> dict[Path, np.ndarray]:
    with contextlib.suppress(Failure):
        return dict(numeric_parts(answers.of(call.by_the_solution(run, nudges=nudges))))
    return {}


def _size(part: np.ndarray) -> float:
    return float(np.abs(part[np.isfinite(part)] * 1.0).max(initial=0))


def _gap(part: np.ndarray, other: np.ndarray | None) -> float:
    return _size(part * 1.0 - other) if other is not None and other.shape == part.shape else np.inf
