"""Writes a check's call as a script that a student can run, with its test functions in full."""

import ast
import contextlib
import functools
import inspect
import math
import sys
from collections.abc import Callable
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from autograder.engine.errors import UsageError
from autograder.engine.intake.text import source_text
from autograder.engine.sandbox.observation import Observation
from autograder.engine.sandbox.source.names import first_line

MAX_CHARACTERS = 6000
NUMPY = "import numpy as np"
LIBRARIES = ("numpy", "scipy", "matplotlib", "pandas", "sympy")
Definition = ast.FunctionDef | ast.Lambda


class _CannotBeWritten(Exception):
    """A value has no source, as a test function that keeps a state has none."""


def script_for(function: str, seen: Observation, home: str) -> str:
    """The last line makes the call. `home` is the module to import the function from, if any."""
    script, (args, kwargs), imported = _Script(), seen.arguments, function
    with contextlib.suppress(_CannotBeWritten):
        if scenario := seen.setup.scenario:
            for name, value in kwargs.items():
                script.define(name, value)
            script.definitions.append(scenario.source.replace(NUMPY, "").strip() + "\n")
            imported, call = ", ".join(scenario.parameters), seen.text
        else:
            keywords = (f"{name}={script.expression(value)}" for name, value in kwargs.items())
            call = f"{function}({', '.join([*map(script.expression, args), *keywords])})"
        body = "\n".join([*script.definitions, f"print({call})"])
        imports = [NUMPY] if "np." in body else []
        imports += [f"from {home} import {imported}"] if home else []
        return "\n".join([*imports, body]) if len(body) <= MAX_CHARACTERS else ""
    return ""


def as_a_scenario(steps: Callable[..., Any]) -> tuple[str, dict[str, Any]]:
    """Its source, with that of the lab's functions which it uses; and the other values they use."""
    script = _Script(values_apart=True)
    try:
        script.define(steps.__name__, steps)
    except _CannotBeWritten:
        raise UsageError(
            f"The scenario {steps.__name__} cannot be sent to the student's code. Write it with "
            "`def`, and do not use one name for two things."
        ) from None
    return "\n".join([NUMPY, *script.definitions]), script.apart


class _Script:
    def __init__(self, values_apart: bool = False) -> None:
        self.definitions: list[str] = []
        #: If values are kept apart, those that the definitions use.
        self.apart: dict[str, Any] = {}
        self._keeps_apart = values_apart
        self._values: dict[str, Any] = {"np": np}

    def expression(self, value: Any) -> str:
        if isinstance(value, FunctionType):
            self.define(value.__name__, value)
            return value.__name__
        name = getattr(value, "__name__", "")
        if name and vars(np).get(name) is value:
            return f"np.{name}"
        if getattr(value, "__module__", "") == "math":
            self.define("math", math)
            return f"math.{name}"
        if isinstance(value, functools.partial):
            self.define("functools", functools)
            parts = [*map(self.expression, (value.func, *value.args))]
            parts += [f"{name}={self.expression(each)}" for name, each in value.keywords.items()]
            return f"functools.partial({', '.join(parts)})"
        if isinstance(value, np.ndarray):
            return f"np.array({self.expression(value.tolist())})"
        if isinstance(value, np.generic):
            return self.expression(value.item())
        if isinstance(value, dict):
            pairs = (f"{key!r}: {self.expression(item)}" for key, item in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, list):
            return f"[{', '.join(map(self.expression, value))}]"
        if isinstance(value, tuple):
            return f"tuple({self.expression(list(value))})"
        if isinstance(value, float) and not np.isfinite(value):
            return repr(value).replace("inf", "np.inf").replace("nan", "np.nan")
        if isinstance(value, int | float | complex | str | None):
            return repr(value)
        raise _CannotBeWritten

    def define(self, name: str, value: Any) -> None:
        value = inspect.unwrap(value) if callable(value) else value
        if self._values.get(name) is value:
            return
        if name in self._values or not name.isidentifier():
            raise _CannotBeWritten
        self._values[name] = value
        if statement := _import_of(name, value):
            self.definitions.append(statement)
        elif isinstance(value, FunctionType) and (node := _definition_of(value.__code__)):
            for used, used_value in _names_used(value, node).items():
                self.define(used, used_value)
            self.definitions.append(_function_text(name, node))
        elif self._keeps_apart and len(self._values) > 2:  # Not the scenario itself.
            self.apart[name] = value
        elif isinstance(value, FunctionType):
            raise _CannotBeWritten
        else:
            self.definitions.append(f"{name} = {self.expression(value)}")


def _import_of(name: str, value: Any) -> str:
    """For a module, or for a function or a class of a library."""
    if isinstance(value, ModuleType):
        return f"import {_as(value.__name__, name)}"
    module, own = getattr(value, "__module__", None) or "", getattr(value, "__name__", "")
    is_a_librarys = module.partition(".")[0] in (*sys.stdlib_module_names, *LIBRARIES)
    if is_a_librarys and callable(value) and hasattr(sys.modules.get(module), own):
        return f"from {module} import {_as(own, name)}"
    return ""


def _as(name: str, alias: str) -> str:
    return name if name == alias else f"{name} as {alias}"


def _names_used(function: FunctionType, node: Definition) -> dict[str, Any]:
    code, cells = function.__code__, function.__closure__ or ()
    enclosed = {n: cell.cell_contents for n, cell in zip(code.co_freevars, cells, strict=True)}
    known = function.__globals__ | enclosed
    parts = (part for statement in _body(node) for part in ast.walk(statement))
    names = (part.id for part in parts if isinstance(part, ast.Name))
    return {name: known[name] for name in names if name in known and name not in code.co_varnames}


def _function_text(name: str, node: Definition) -> str:
    """Without annotations. The blank line after a `def` ends it at Python's prompt."""
    parameters, body = ", ".join(each.arg for each in node.args.args), _body(node)
    if isinstance(body[0], ast.Return) and body[0].value:
        return f"{name} = lambda {parameters}: {ast.unparse(body[0].value)}"
    lines = (line for statement in body for line in ast.unparse(statement).split("\n"))
    return f"def {name}({parameters}):\n" + "".join(f"    {line}\n" for line in lines if line)


def _body(node: Definition) -> list[ast.stmt]:
    if isinstance(node, ast.Lambda):
        return [ast.Return(node.body)]
    return node.body[1:] if ast.get_docstring(node) else node.body


def _definition_of(code: CodeType) -> Definition | None:
    """None unless it is certain, and has only plain parameters."""
    found = [
        node
        for node in _definitions_in(code.co_filename)
        if getattr(node, "name", "<lambda>") == code.co_name
        if first_line(node) == code.co_firstlineno
    ]
    if len(found) != 1:
        return None
    given = found[0].args
    return None if given.defaults or given.vararg or given.kwonlyargs or given.kwarg else found[0]


@functools.cache
def _definitions_in(file: str) -> list[Definition]:
    text = source_text(Path(file).read_bytes()) if file.endswith(".py") else ""
    return [node for node in ast.walk(ast.parse(text)) if isinstance(node, Definition)]
