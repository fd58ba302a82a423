"""Runs the solvers of a timing study on the virtual clock, and spares the work of repeats."""

import functools
import inspect
import itertools
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from autograder.engine.sandbox.wire import snapshot
from autograder.engine.sandbox.worker.clock import Clock

Function = Callable[..., Any]
Record = dict[str, Any]
#: Replayed runs take these times in turn. Their number is prime, so each meets every result.
REPLAY_SECONDS = [1e-3 * 1.2**k for k in range(11)]
#: Real runs take these in turn, so that a grade never depends on the machine. They lie 7 % apart.
RUN_SECONDS = [0.01 * 1.07 ** (17 * k % 67) for k in range(67)]


@dataclass
class _History:
    """One solver's runs during the present call of the student's function."""

    runs: dict[Hashable, tuple[Record, Any]] = field(default_factory=dict)
    #: For each start, whether its run was real.
    starts: dict[Hashable, bool] = field(default_factory=dict)


class TimedRuns:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        #: The results of each solver's latest real runs, which outlast the call that made them.
        self._results: defaultdict[Hashable, list[Any]] = defaultdict(list)
        #: Runs that every edit of a study would repeat.
        self._for_trials: dict[Hashable, tuple[Record, Any]] = {}
        self.reset(0, is_lending=False, is_trial=False)

    def reset(self, real_calls: int, *, is_lending: bool, is_trial: bool) -> None:
        self._real_calls, self._is_lending, self._is_trial = real_calls, is_lending, is_trial
        self._histories: defaultdict[str, _History] = defaultdict(_History)
        self._run_seconds = itertools.cycle(RUN_SECONDS)

    def run(
        self,
        record: Record,
        keep: Callable[[Record], None],
        solver: Function,
        args: Any,
        kwargs: Any,
    ) -> Any:
        history = self._histories[record["name"]]
        given = [*record["args"], *sorted(record["kwargs"].items())]
        call = _key(given) if not kwargs.get("callback") else object()
        if call in history.runs:
            earlier, result = history.runs[call]
            earlier["times"] += 1
            self._clock.advance(earlier["seconds"])
            return result
        keep(record)
        record["times"] = 1
        results = self._results[record["name"], self._is_lending]
        has_room = len(history.starts) < self._real_calls or not results
        if history.starts.setdefault(_key(given, functions=False), has_room):
            result = self._really_run(record, call, solver, args, kwargs)
            results[len(history.runs) :] = [result]
        else:
            result = self._replay(record, results, len(history.runs))
        history.runs[call] = record, result
        return result

    def _replay(self, record: Record, results: list[Any], position: int) -> Any:
        result = results[position % len(results)]
        seconds = REPLAY_SECONDS[position % len(REPLAY_SECONDS)]
        record |= {"replayed": True, "seconds": self._clock.advance(seconds)}
        if position < len(REPLAY_SECONDS):
            record["result"] = snapshot(result)
        return result

    def _really_run(
        self, record: Record, call: Hashable, solver: Function, args: Any, kwargs: Any
    ) -> Any:
        key = (record["name"], self._is_lending, call)
        record["seconds"] = self._clock.advance(next(self._run_seconds))
        if key in self._for_trials:
            earlier, result = self._for_trials[key]
            record |= {name: earlier[name] for name in ("result", "iterations")}
            return result
        is_plain = all(_is_scipys(v) for v in [*args, *kwargs.values()] if callable(v))
        if record["group"] == "optimize" and _returns_no_count(solver):
            args, kwargs = _counting_iterations(solver, args, kwargs, record)
        result = solver(*args, **kwargs)
        record["result"] = snapshot(result)
        record.setdefault("iterations", getattr(result, "nit", None))
        if self._is_trial and is_plain:
            self._for_trials[key] = record, result
        return result


def _key(value: Any, *, functions: bool = True) -> Hashable:
    """Equal for equal arguments. What was too large to record equals nothing."""
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, list | tuple):
        return tuple(_key(item, functions=functions) for item in value)
    if callable(value):
        return id(value) if functions else None
    is_plain = value is None or isinstance(value, int | float | str | dict | np.generic)
    return repr(value) if is_plain else object()


def _is_scipys(function: Function) -> bool:
    return str(getattr(function, "__module__", "")).startswith("scipy.")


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
