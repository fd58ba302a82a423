"""The requests that a worker answers."""

import contextlib
import copy
import io
import sys
import tracemalloc
import warnings
from base64 import b64decode, b64encode
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from autograder.sandbox.worker import confinement, environment
from autograder.sandbox.worker.clock import Clock
from autograder.sandbox.worker.figures import Figures
from autograder.sandbox.worker.loader import Loader
from autograder.sandbox.worker.signatures import fit_arguments
from autograder.sandbox.worker.spies import Spies

MAX_PRINTED = 2000


class CappedOutput(io.StringIO):
    def write(self, text: str) -> int:
        super().write(text[: max(0, MAX_PRINTED - self.tell())])
        return len(text)

    def reconfigure(self, **options: object) -> None:
        """Students on Windows call this to print Unicode."""


class Worker:
    def __init__(self) -> None:
        self.spies = Spies(Clock())
        self.figures = Figures()
        environment.install()

    def confine(self, scratch: str, **policy: Any) -> list[str]:
        self.scratch = Path(scratch)
        return confinement.confine(self.scratch, **policy)

    def write(self, files: dict[str, str]) -> None:
        for name, content in files.items():
            path = self.scratch / name
            with contextlib.suppress(OSError):  # Only the student's own files can be in the way.
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(b64decode(content))

    def parse(self, module: str, functions: list[str], **source: Any) -> tuple[Any, Any]:
        self.loader = Loader(self.scratch, module, functions, self.spies.wrap_student_function)
        self.spies.locate = self.loader.locate_caller
        environment.reset_randomness()
        return self.loader.parse(**source)

    def run_statement(self, index: int) -> list[str] | None:
        sys.stdout = sys.stderr = CappedOutput()
        return self.loader.run_statement(index)

    def call(
        self,
        name: str,
        args: list[Any],
        kwargs: dict[str, Any],
        files: dict[str, str],
        measure_memory: bool,
        **watching: Any,
    ) -> dict[str, Any]:
        self.write(files)
        environment.reset_randomness()
        self.figures.reset()
        self.spies.reset(**watching)
        printed = sys.stdout = sys.stderr = CappedOutput()
        args = [self.spies.wrap_callback(value) for value in args]
        kwargs = {key: self.spies.wrap_callback(value) for key, value in kwargs.items()}
        before = copy.deepcopy(args)
        report: dict[str, Any] = {"value": None, "crash": None, "unaccepted": []}
        if measure_memory:
            tracemalloc.start()
        try:
            function = self.loader.function(name)
            fitted_args, kwargs, report["unaccepted"] = fit_arguments(function, args, kwargs)
            # What one function does to these settings must not reach the next.
            with warnings.catch_warnings(), np.errstate(**np.geterr()):
                report["value"] = function(*fitted_args, **kwargs)
        except BaseException as error:
            report["crash"] = self.loader.describe(error)
        report["peak_bytes"] = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return report | {
            "library": self.spies.finish(),
            "axes": self.figures.finish(),
            "printed": "" if printed.closed else printed.getvalue(),
            "changed": [i for i, old in enumerate(before) if not _same(old, args[i])],
        }

    def ask(self, function: Callable[..., Any], args: list[Any]) -> Any:
        return function(*args)

    def pictures(self) -> list[str]:
        return [b64encode(image).decode() for image in self.figures.pictures()]


def _same(before: Any, after: Any) -> bool:
    if not isinstance(before, list | np.ndarray):
        return True
    try:
        return np.array_equal(before, after, equal_nan=True)
    except (TypeError, ValueError):
        return repr(before) == repr(after)
