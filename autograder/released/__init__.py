"""Keeps the module names of earlier releases working. Today's code uses nothing in here.

The modules beside this one put together names that now lie apart.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Each module that a lab of an earlier release may import, with where it is now.
MOVED = {
    "kit": "engine.kit",
    "result": "engine.result",
    "checks.catalog": "engine.lab.catalog",
    "checks.crashes": "engine.judge.crashes",
    "checks.definitions": "engine.lab.definitions",
    "checks.runner": "engine.judge.runner",
    "checks.words": "engine.judge.words",
    "explain": "engine.diagnosis",
    "explain.locate": "engine.diagnosis.locate",
    "explain.observe": "engine.diagnosis.recording",
    "sandbox": "engine.sandbox",
    "sandbox.observation": "engine.sandbox.observation",
    "sandbox.wire": "engine.sandbox.wire",
    "labs.common.hidden.suite": "released.suite",
    "labs.common.plots": "released.plots",
    "labs.common.solver_checks": "released.solver_checks",
    "labs.common.solvers": "checks.iterative.solvers",
    "labs.common.steps": "released.steps",
    "labs.common.values": "released.values",
    "labs.lab12.lending": "labs.lab12.stand_ins",
}


class _Importer:
    def find_spec(self, name: str, *ignored: object) -> ModuleSpec | None:
        is_moved = name.startswith("autograder.") and name.removeprefix("autograder.") in MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes an empty one, which `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        now = MOVED[module.__name__.removeprefix("autograder.")]
        sys.modules[module.__name__] = importlib.import_module(f"autograder.{now}")


def install() -> None:
    sys.meta_path.insert(0, _Importer())
