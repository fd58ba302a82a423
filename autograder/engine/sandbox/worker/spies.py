"""Records the linear algebra, the SciPy solvers and the watched functions that a call uses."""

import functools
import importlib
import sys
import threading
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from autograder.engine.sandbox.wire import Remote, snapshot
from autograder.engine.sandbox.worker.clock import Clock
from autograder.engine.sandbox.worker.signatures import Stated, as_stated
from autograder.engine.sandbox.worker.timed_runs import TimedRuns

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


def replace_everywhere(spies: dict[int, Any], packages: tuple[str, ...]) -> list[tuple[str, Any]]:
    """By identity, so that every alias gets the spy. Gives each name, with the spy put there."""
    replaced = []
    for name, loaded in list(sys.modules.items()):
        if name.startswith(packages):
            for attribute, value in list(getattr(loaded, "__dict__", {}).items()):
                if id(value) in spies:
                    setattr(loaded, attribute, spies[id(value)])
                    replaced.append((attribute, spies[id(value)]))
    return replaced


class _ThreadState(threading.local):
    def __init__(self) -> None:
        #: The groups of the recorded functions that this thread is inside.
        self.running: list[str] = []


class Spies:
    def __init__(self, clock: Clock) -> None:
        self.locate: Callable[[], str] = str
        self._clock, self._timed = clock, TimedRuns(clock)
        self._thread = _ThreadState()
        self._one_run_at_a_time = threading.RLock()
        self.reset([], {}, 0)
        self._patch_libraries()

    def reset(
        self,
        watch: list[str],
        lent: dict[str, Function],
        real_calls: int,
        forced: dict[str, dict[str, Any]] | None = None,
        is_trial: bool = False,
    ) -> None:
        self._watch, self._lent, self._forced = watch, lent, forced or {}
        self.on_evaluation: Callable[[], None] = lambda: None
        self._records: list[dict[str, Any]] = []
        self._counts: dict[str, int] = defaultdict(int)
        self._timed.reset(real_calls, is_lending=bool(lent), is_trial=is_trial)
        self._clock.is_virtual = bool(watch)

    def finish(self) -> list[dict[str, Any]]:
        records = self._records
        self.reset([], {}, 0)
        return records

    def wrap_student_function(self, name: str, function: Function, stated: Stated) -> Function:
        if isinstance(function, type):
            return function

        @functools.wraps(function)
        def spy(*args: Any, **kwargs: Any) -> Any:
            if self._thread.running or name not in self._watch:
                return function(*args, **kwargs)
            if name in self._lent:
                restated = as_stated(function, stated, args, kwargs)
                return self._record(name, "watched", self._lent[name], *restated)
            return self._record(name, "watched", function, args, kwargs)

        return spy

    def wrap_callback(self, value: Any) -> Any:
        """Tell the judge which evaluations were SciPy's and not the student's own."""
        if not isinstance(value, Remote):
            return value

        def callback(*args: Any, **kwargs: Any) -> Any:
            if "optimize" in self._thread.running:
                kwargs["_by_library"] = True
            # A callback that is passed to another goes home as itself.
            answer = value(*(getattr(arg, "stands_for", arg) for arg in args), **kwargs)
            if "_by_library" not in kwargs:
                self.on_evaluation()
            return answer

        vars(callback)["stands_for"] = value
        return callback

    def _patch_libraries(self) -> None:
        spies = {}
        for group, modules in LIBRARY.items():
            for module, names in modules.items():
                for name in names.split():
                    real = getattr(importlib.import_module(module), name)
                    spies[id(real)] = self._library_spy(f"{module}.{name}", group, real)
        replace_everywhere(spies, ("numpy", "scipy"))

    def _library_spy(self, name: str, group: str, real: Function) -> Function:
        @functools.wraps(real)
        def spy(*args: Any, **kwargs: Any) -> Any:
            kwargs.update(self._forced.get(name, ()))
            if self._thread.running:  # What a library does inside is not the student's doing.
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
        record = {"name": name, "group": group, "where": self.locate()}
        details: dict[str, Any] = record | {"args": snapshot(args), "kwargs": snapshot(kwargs)}
        if is_solver and self._watch:
            with self._one_run_at_a_time:
                timed = (details, self._keep, function, args, kwargs)
                return self._run(group, self._timed.run, timed, {})
        self._keep(details)
        return self._run(group, function, args, kwargs)

    def _run(self, group: str, function: Function, args: Any, kwargs: dict[str, Any]) -> Any:
        self._thread.running.append(group)
        try:
            return function(*args, **kwargs)
        finally:
            self._thread.running.pop()

    def _keep(self, record: dict[str, Any]) -> None:
        if len(self._records) < MAX_RECORDS:
            self._records.append(record)
