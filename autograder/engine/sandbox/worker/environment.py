"""Makes everyday student code behave alike on every machine."""

import builtins
import functools
import multiprocessing.pool
import multiprocessing.process
import os
import random
import subprocess
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
import numpy.random.bit_generator

_entropy = random.Random(0)
#: If it holds one, that is what `default_rng()` gives.
_shared: list[np.random.Generator] = []


def install() -> None:
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(6000)  # A recursive solver needs two frames a step, with its spy.
    _seed_unseeded_generators()
    _find_data_from_other_machines()
    vars(builtins).update(display=lambda *values, **options: None, get_ipython=_Notebook)


def refuse_processes() -> None:
    """So that every system gives the same clear error, with or without the kernel's guard."""

    def refuse(*args: Any, **kwargs: Any) -> None:
        raise PermissionError("the rules forbid starting another process")

    for starter in (multiprocessing.pool.Pool, ProcessPoolExecutor, subprocess.Popen):
        starter.__init__ = refuse  # type: ignore[method-assign]
    multiprocessing.process.BaseProcess.start = refuse  # type: ignore[method-assign]


class _Notebook:
    """What a script that was exported from a notebook expects of `get_ipython()`."""

    def run_line_magic(self, magic: str, line: str) -> Any:
        caller = sys._getframe(1)
        return eval(line, caller.f_globals, caller.f_locals) if magic == "time" else None

    def __getattr__(self, name: str) -> Any:
        return lambda *args, **kwargs: None


def reset_randomness(seed: int = 0, *, in_step: bool = False) -> None:
    """`in_step` has every unseeded generator draw the same numbers, so that two runs compare."""
    _entropy.seed(seed)
    random.seed(seed)
    np.random.seed(seed)
    _shared[:] = [np.random.Generator(vars(np.random)["get_bit_generator"]())] if in_step else []
    if in_step:
        state: Any = np.random.get_state()
        random.setstate((3, (*state[1].tolist(), state[2]), None))


def _seed_unseeded_generators() -> None:
    vars(numpy.random.bit_generator)["randbits"] = _entropy.getrandbits
    real_seed, real_generator = random.Random.seed, np.random.default_rng

    @functools.wraps(real_generator)
    def default_rng(seed: Any = None) -> np.random.Generator:
        return _shared[0] if _shared and seed is None else real_generator(seed)

    def seed(self: random.Random, a: Any = None, version: int = 2) -> None:
        real_seed(self, _entropy.getrandbits(64) if a is None else a, version)

    random.Random.seed = seed  # type: ignore[method-assign]
    np.random.default_rng = default_rng
    random.seed = vars(random)["_inst"].seed


def _find_data_from_other_machines() -> None:
    """Look past a path that exists only on the student's computer."""
    real_load = np.load

    def load(file: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(file, str | os.PathLike) and not os.path.exists(file):
            name = str(file).replace("\\", "/").rpartition("/")[2]
            file = next(filter(os.path.exists, [name, f"data/{name}"]), file)
        return real_load(file, *args, **kwargs)

    np.load = load
