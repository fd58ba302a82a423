"""A clock that, while a call is watched, moves only by a set time for each watched run.

What a student measures around a solver then equals what the spy recorded, however busy the
machine is and whichever of Python's clocks they chose.
"""

import datetime
import importlib
import threading
import time
import timeit
from collections import defaultdict
from collections.abc import Callable
from types import ModuleType
from typing import Any

CLOCKS = ("time", "perf_counter", "monotonic", "process_time", "thread_time", "clock_gettime")
TICK_NS = 10


class Clock:
    def __init__(self) -> None:
        self.is_virtual = False
        # The main thread's clock moves with every run, and another thread's only with its own.
        self._main = threading.get_ident()
        self._now_ns: defaultdict[int, int] = defaultdict(lambda: 10**12)
        for name in CLOCKS:
            for suffix, unit in (("", 1e-9), ("_ns", 1)):
                if real := getattr(time, name + suffix, None):
                    setattr(time, name + suffix, self._replacement(real, unit))
        importlib.reload(timeit)  # Its default arguments hold the real clock.

    def advance(self, seconds: float) -> float:
        """Move on by whole microseconds, which every clock can show; return them as seconds."""
        microseconds = max(round(seconds * 1e6), 50)
        for thread in {self._main, threading.get_ident()}:
            self._now_ns[thread] += 1000 * microseconds
        return microseconds / 1e6

    def _replacement(self, real: Callable[..., float], unit: float) -> Callable[..., float]:
        def read(*args: int) -> float:
            if not self.is_virtual:
                return real(*args)
            thread = threading.get_ident()
            self._now_ns[thread] += TICK_NS
            return self._now_ns[thread] * unit

        return read


def students_datetime() -> ModuleType:
    """Only student code gets it. A compiled library, such as pandas, crashes on a changed class."""
    real = datetime.datetime

    class AcceptsReal(type):
        def __instancecheck__(cls, value: object) -> bool:
            return isinstance(value, real)

    class Datetime(datetime.datetime, metaclass=AcceptsReal):
        @classmethod
        def now(cls, tz: Any = None) -> Any:
            return real.fromtimestamp(time.time(), tz)

        @classmethod
        def utcnow(cls) -> Any:
            return cls.now(datetime.timezone.utc).replace(tzinfo=None)

    module = ModuleType("datetime")
    vars(module).update(vars(datetime), datetime=Datetime)
    return module
