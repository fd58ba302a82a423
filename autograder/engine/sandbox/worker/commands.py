"""The requests that a worker answers."""

import contextlib
import io
import sys
import tracemalloc
import warnings
from base64 import b64decode, b64encode
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from autograder.engine.sandbox.observation import Scenario
from autograder.engine.sandbox.worker import confinement, environment, versions
from autograder.engine.sandbox.worker.arguments import Arguments
from autograder.engine.sandbox.worker.bans import Bans
from autograder.engine.sandbox.worker.clock import Clock
from autograder.engine.sandbox.worker.figures import Figures
from autograder.engine.sandbox.worker.imports import Imports
from autograder.engine.sandbox.worker.loader import Loader
from autograder.engine.sandbox.worker.places import near_attributes
from autograder.engine.sandbox.worker.recorder import Recorder
from autograder.engine.sandbox.worker.signatures import Stated, fit_arguments
from autograder.engine.sandbox.worker.spies import Spies
from autograder.engine.sandbox.worker.variants import Variants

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
        versions.install()
        self.variants: Variants | None = None

    def confine(self, scratch: str, **policy: Any) -> list[str]:
        self.scratch = Path(scratch)
        environment.refuse_processes()
        return confinement.confine(self.scratch, **policy)

    def write(self, files: dict[str, str]) -> None:
        for name, content in files.items():
            path = self.scratch / name
            with contextlib.suppress(OSError):  # Only the student's own files can be in the way.
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(b64decode(content))

    def parse(
        self,
        module: str,
        functions: dict[str, Any],
        packages: list[str],
        forbidden: list[str],
        cells: list[Any],
    ) -> dict[str, Any]:
        stated = {name: Stated(*signature) for name, signature in functions.items()}
        self.loader = Loader(self.scratch, module, stated, self.spies.wrap_student_function)
        self.imports = Imports(self.scratch, module, packages, self.loader.places.is_students)
        self.spies.locate = self.figures.locate = self.loader.places.caller
        self.bans = Bans(forbidden, self.loader)
        environment.reset_randomness()
        return self.loader.parse(cells)

    def import_packages(self) -> None:
        self.imports.preload(self.loader.nodes)

    def finish_loading(self) -> dict[str, Any]:
        self.figures.keep_standing()
        return self.loader.finish() | {"left_out": sorted(self.imports.left_out)}

    def run_statement(self, index: int) -> list[str] | None:
        sys.stdout = sys.stderr = CappedOutput()
        return self.loader.run_statement(index)

    def call(
        self,
        name: str,
        args: list[Any],
        kwargs: dict[str, Any],
        files: dict[str, str],
        lent_files: dict[str, str],
        scenario: list[Any] | None,
        seed: int,
        measure_memory: bool,
        trial: dict[str, Any] | None,
        **watching: Any,
    ) -> dict[str, Any]:
        self.write(files | lent_files)
        environment.reset_randomness(seed, in_step=bool(seed and trial and trial["collects"]))
        self.figures.reset()
        self.spies.reset(**watching, is_trial=bool(trial))
        self.imports.used.clear()
        printed = sys.stdout = sys.stderr = CappedOutput()
        args = [self.spies.wrap_callback(value) for value in args]
        kwargs = {key: self.spies.wrap_callback(value) for key, value in kwargs.items()}
        changed = Arguments(dict([*enumerate(args), *kwargs.items()])).changed
        report: dict[str, Any] = {}
        self._error: BaseException | None = None
        if measure_memory:
            tracemalloc.start()
        self.bans.start()
        try:
            with (
                self._as_trial(report, changed, **trial) if trial else contextlib.nullcontext(),
                # What one function does to these settings must not reach the next.
                warnings.catch_warnings(),
                np.errstate(**np.geterr()),
            ):
                if scenario:
                    report["value"] = self._play(Scenario(*scenario), kwargs)
                else:
                    self._call(report, name, args, kwargs)
        except BaseException as error:
            report["crash"], self._error = self.loader.places.describe(error), error
        if measure_memory:
            report["peak_bytes"] = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        for path in (self.scratch / name for name in lent_files):
            with contextlib.suppress(OSError):
                path.unlink()
        report |= {
            "forbidden": self.bans.finish(),
            "library": self.spies.finish(),
            "axes": self.figures.finish(),
            "printed": "" if printed.closed else printed.getvalue(),
            "changed": changed(),
            "lacking": sorted(self.imports.used),
        }
        return {key: value for key, value in report.items() if key in ("value", "numbers") or value}

    def _call(
        self, report: dict[str, Any], name: str, args: list[Any], kwargs: dict[str, Any]
    ) -> None:
        function = self.loader.functions[name]
        fitted = fit_arguments(function, self.loader.stated[name], args, kwargs)
        own_name = self.loader.renamed.get(name, name)
        report["unaccepted"], report["unfilled"] = fitted.unaccepted, fitted.unfilled
        report["departures"] = [f"{own_name} {departure}." for departure in fitted.departures]
        report["guesses"] = report["departures"][-1:] if fitted.is_reshaped else []
        if own_name != name:
            for sentences in (report["departures"], report["guesses"]):
                sentences.insert(0, f"Your function {own_name} should be named {name}.")
        report["value"] = function(*fitted.args, **fitted.kwargs)

    def _play(self, scenario: Scenario, values: dict[str, Any]) -> Any:
        """`values` are the global variables of the scenario's source."""
        names = dict(values)
        exec(compile(scenario.source, "the check", "exec"), names)
        return names[scenario.name](*map(self.loader.look_up, scenario.parameters))

    def _as_trial(
        self, report: dict[str, Any], changed: Callable[[], Any], records: bool, **options: Any
    ) -> contextlib.AbstractContextManager[None]:
        self.variants = self.variants or Variants(self.loader)
        recorder = Recorder(changed) if records else None
        if recorder:
            self.spies.on_evaluation = recorder.on_evaluation
        return self.variants.running(report, recorder, **options)

    def near_attributes(self) -> list[str]:
        return near_attributes(self._error)

    def ask(self, function: Callable[..., Any], args: list[Any]) -> Any:
        return function(*args)

    def pictures(self) -> list[str]:
        return [b64encode(image).decode() for image in self.figures.pictures()]
