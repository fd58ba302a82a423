"""Records the linear algebra, the SciPy solvers and the watched functions that a call uses."""

import functools
import importlib
import inspect
import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from ..wire import Opaque, Remote
from .clock import Clock

Function = Callable[..., Any]
# `matrix_power(A, -1)` and `np.matrix(A).I` need no entry: they call `inv`.
LIBRARY = {
    "inverse": {
        "numpy.linalg": "inv pinv tensorinv",
        "scipy.linalg": "inv pinv pinvh",
        "scipy.linalg.lapack": "dgetri dpotri dtrtri",
        "scipy.sparse.linalg": "inv",
    },
    "solve": {
        "numpy.linalg": "solve lstsq tensorsolve",
        "scipy.linalg": "solve lstsq lu_solve cho_solve solve_triangular",
        "scipy.sparse.linalg": "spsolve cg gmres minres lsqr lsmr",
        "scipy.optimize": "lsq_linear",
    },
    "factor": {
        "numpy.linalg": "cholesky qr svd eig eigh",
        "scipy.linalg": "cholesky cho_factor lu lu_factor ldl qr svd eig eigh",
    },
    "measure": {"numpy.linalg": "cond matrix_rank"},
    "optimize": {
        "scipy.optimize": "minimize fmin fmin_bfgs fmin_cg fmin_ncg fmin_l_bfgs_b fmin_powell "
        "fmin_tnc fmin_slsqp root fsolve newton newton_krylov broyden1 broyden2 anderson "
        "leastsq least_squares curve_fit"
    },
    "line search": {"scipy.optimize": "line_search"},
}
MAX_RECORDS = {"optimize": 300, "watched": 300}
MAX_OTHER_RECORDS = 24
MAX_RECORDED_SIZE = 400


class Spies:
    def __init__(self, clock: Clock) -> None:
        self.locate: Callable[[], str] = str
        self._clock = clock
        self._running: list[str] = []
        self.reset([], {}, 0)
        self._patch_libraries()

    def reset(self, watch: list[str], stand_ins: dict[str, Function], real_calls: int) -> None:
        self._watch, self._stand_ins, self._real_calls = watch, stand_ins, real_calls
        self._records: list[dict[str, Any]] = []
        self._counts: Counter[str] = Counter()
        self._results: defaultdict[str, list[Any]] = defaultdict(list)
        self._clock.is_virtual = bool(watch)

    def finish(self) -> list[dict[str, Any]]:
        records = self._records
        self.reset([], {}, 0)
        return records

    def wrap_student_function(self, name: str, function: Function) -> Function:
        @functools.wraps(function)
        def spy(*args: Any, **kwargs: Any) -> Any:
            if self._running or name not in self._watch:
                return function(*args, **kwargs)
            return self._record(name, "watched", self._stand_ins.get(name, function), args, kwargs)

        return spy

    def wrap_callback(self, value: Any) -> Any:
        """Tell the judge which evaluations were SciPy's and not the student's own."""
        if not isinstance(value, Remote):
            return value

        def callback(*args: Any, **kwargs: Any) -> Any:
            if "optimize" in self._running:
                kwargs["_by_library"] = True
            return value(*args, **kwargs)

        return callback

    def _patch_libraries(self) -> None:
        spies = {}
        for group, modules in LIBRARY.items():
            for module, names in modules.items():
                for name in names.split():
                    real = getattr(importlib.import_module(module), name)
                    spies[id(real)] = self._library_spy(f"{module}.{name}", group, real)
        # Replace by identity, so that every alias and star import gets the spy.
        for name, loaded in list(sys.modules.items()):
            if name.startswith(("numpy", "scipy")):
                for attribute, value in list(getattr(loaded, "__dict__", {}).items()):
                    if id(value) in spies:
                        setattr(loaded, attribute, spies[id(value)])

    def _library_spy(self, name: str, group: str, real: Function) -> Function:
        @functools.wraps(real)
        def spy(*args: Any, **kwargs: Any) -> Any:
            if self._running:  # What a library does inside itself is not the student's doing.
                return real(*args, **kwargs)
            return self._record(name, group, real, args, kwargs)

        return spy

    def _record(
        self, name: str, group: str, function: Function, args: Any, kwargs: dict[str, Any]
    ) -> Any:
        record: dict[str, Any] = {"name": name, "group": group}
        self._counts[name] += 1
        if self._counts[name] <= MAX_RECORDS.get(group, MAX_OTHER_RECORDS):
            record |= {"args": _snapshot(args), "kwargs": _snapshot(kwargs), "where": self.locate()}
            self._records.append(record)
        is_timed = bool(self._watch) and group in MAX_RECORDS
        earlier = self._results[name]
        if is_timed and len(earlier) >= self._real_calls:
            record |= {"repeated": True, "seconds": self._clock.advance(10**6)}
            return earlier[self._counts[name] % len(earlier)]
        if is_timed and name.endswith("fmin_bfgs"):
            args, kwargs = _counting_iterations(function, args, kwargs, record)
        self._running.append(group)
        started = self._clock.real_ns()
        try:
            result = function(*args, **kwargs)
        finally:
            self._running.pop()
            if is_timed:
                record["seconds"] = self._clock.advance(self._clock.real_ns() - started)
        if is_timed:
            earlier.append(result)
            record["result"] = _snapshot(result)
            record.setdefault("iterations", getattr(result, "nit", None))
        return result


def _counting_iterations(
    solver: Function, args: Any, kwargs: dict[str, Any], record: dict[str, Any]
) -> tuple[Any, dict[str, Any]]:
    """Add a callback that counts, since this solver returns no count."""
    bound = inspect.signature(solver).bind(*args, **kwargs)
    theirs = bound.arguments.get("callback")
    record["iterations"] = 0

    def count(*values: Any, **named: Any) -> Any:
        record["iterations"] += 1
        return theirs(*values, **named) if theirs else None

    bound.arguments["callback"] = functools.wraps(theirs)(count) if theirs else count
    return bound.args, bound.kwargs


def _snapshot(value: Any, depth: int = 0) -> Any:
    """A small copy, taken before the function can change its arguments."""
    if isinstance(value, np.ndarray):
        return value.copy() if value.size <= MAX_RECORDED_SIZE else Opaque("large array")
    if isinstance(value, list | tuple | dict) and (depth > 2 or len(value) > 16):
        return Opaque(type(value).__name__)
    if isinstance(value, list | tuple):
        return [_snapshot(item, depth + 1) for item in value]
    if isinstance(value, dict):
        return {key: _snapshot(item, depth + 1) for key, item in value.items()}
    return value
