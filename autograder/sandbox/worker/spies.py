"""Records the linear algebra, the SciPy solvers and the watched functions that a call uses."""

import functools
import importlib
import inspect
import sys
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from autograder.sandbox.wire import Opaque, Remote
from autograder.sandbox.worker.clock import Clock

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
        "numpy.linalg": "cholesky qr svd eig eigh eigvals eigvalsh",
        "scipy.linalg": "cholesky cho_factor lu lu_factor ldl qr svd eig eigh eigvals eigvalsh",
    },
    "measure": {"numpy.linalg": "cond matrix_rank"},
    "optimize": {
        "scipy.optimize": "minimize fmin fmin_bfgs fmin_cg fmin_ncg fmin_l_bfgs_b fmin_powell "
        "fmin_tnc fmin_slsqp root fsolve newton newton_krylov broyden1 broyden2 anderson "
        "leastsq least_squares curve_fit"
    },
    "line search": {"scipy.optimize": "line_search"},
}
SOLVER_GROUPS = ("optimize", "watched")
MAX_RECORDS = 900
MAX_OTHER_RECORDS = 6
MAX_RECORDED_SIZE = 400
#: Replayed runs take these times in turn. Their number is prime, so each meets every result.
REPLAY_SECONDS = [1e-3 * 1.2**k for k in range(11)]


class Spies:
    def __init__(self, clock: Clock) -> None:
        self.locate: Callable[[], str] = str
        self._clock = clock
        self._running: list[str] = []
        #: The results of each solver's latest real runs, which outlast the call that made them.
        self._results: dict[tuple[str, bool], list[Any]] = {}
        self.reset([], {}, 0)
        self._patch_libraries()

    def reset(self, watch: list[str], lent: dict[str, Function], real_calls: int) -> None:
        self._watch, self._lent, self._real_calls = watch, lent, real_calls
        self._records: list[dict[str, Any]] = []
        self._counts: Counter[str] = Counter()
        self._history: defaultdict[str, list[tuple[dict[str, Any], Any]]] = defaultdict(list)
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
            return self._record(name, "watched", self._lent.get(name, function), args, kwargs)

        return spy

    def wrap_callback(self, value: Any) -> Any:
        """Tell the judge which evaluations were SciPy's and not the student's own."""
        if not isinstance(value, Remote):
            return value

        def callback(*args: Any, **kwargs: Any) -> Any:
            if "optimize" in self._running:
                kwargs["_by_library"] = True
            # A callback that is passed to another goes home as itself.
            return value(*(getattr(arg, "stands_for", arg) for arg in args), **kwargs)

        vars(callback)["stands_for"] = value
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
        self._counts[name] += 1
        is_solver = group in SOLVER_GROUPS
        if not is_solver and self._counts[name] > MAX_OTHER_RECORDS:
            return self._run(group, function, args, kwargs)
        record = {"name": name, "group": group, "where": "" if self._watch else self.locate()}
        details: dict[str, Any] = record | {"args": _snapshot(args), "kwargs": _snapshot(kwargs)}
        if is_solver and self._watch:
            return self._run_timed(details, function, args, kwargs)
        self._keep(details)
        return self._run(group, function, args, kwargs)

    def _run_timed(
        self, record: dict[str, Any], function: Function, args: Any, kwargs: dict[str, Any]
    ) -> Any:
        """Run a solver on the virtual clock, sparing the work of repeats and of long studies."""
        history = self._history[record["name"]]
        if history and _same_call(history[-1][0], record):
            earlier, result = history[-1]
            earlier["times"] += 1
            self._clock.advance(earlier["seconds"])
            return result
        self._keep(record)
        record["times"] = 1
        results = self._results.setdefault((record["name"], bool(self._lent)), [])
        if results and len(history) >= self._real_calls:
            result = results[len(history) % len(results)]
            seconds = REPLAY_SECONDS[len(history) % len(REPLAY_SECONDS)]
            record |= {"replayed": True, "seconds": self._clock.advance(seconds)}
            if len(history) < len(REPLAY_SECONDS):
                record["result"] = _snapshot(result)
        else:
            if record["group"] == "optimize" and _returns_no_count(function):
                args, kwargs = _counting_iterations(function, args, kwargs, record)
            started = self._clock.real_seconds()
            try:
                result = self._run(record["group"], function, args, kwargs)
            finally:
                record["seconds"] = self._clock.advance(self._clock.real_seconds() - started)
            results[len(history) :] = [result]
            record["result"] = _snapshot(result)
            record.setdefault("iterations", getattr(result, "nit", None))
        history.append((record, result))
        return result

    def _run(self, group: str, function: Function, args: Any, kwargs: dict[str, Any]) -> Any:
        self._running.append(group)
        try:
            return function(*args, **kwargs)
        finally:
            self._running.pop()

    def _keep(self, record: dict[str, Any]) -> None:
        if len(self._records) < MAX_RECORDS:
            self._records.append(record)


def _same_call(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether two calls have the same arguments, and so need run only once."""

    def key(value: Any) -> Any:
        if isinstance(value, np.ndarray | dict):
            return value.tobytes() if isinstance(value, np.ndarray) else repr(value)
        return [key(item) for item in value] if isinstance(value, list) else value

    if other["kwargs"].get("callback") or one["kwargs"].keys() != other["kwargs"].keys():
        return False
    arguments = [key([*call["args"], *call["kwargs"].values()]) for call in (one, other)]
    return bool(arguments[0] == arguments[1])


@functools.cache
def _returns_no_count(solver: Function) -> bool:
    """SciPy's older solvers offer a list of their iterates in place of a count."""
    return "retall" in inspect.signature(solver).parameters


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
