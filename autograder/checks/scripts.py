"""Writes a check's call as a script that a student can run, with its test functions in full."""

import ast
import contextlib
import functools
import inspect
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

MAX_CHARACTERS = 6000
Definition = ast.FunctionDef | ast.Lambda


class _CannotBeWritten(Exception):
    """A value has no source, as a test function that keeps a state has none."""


def script_for(function: str, args: Sequence[Any], kwargs: Mapping[str, Any], home: str) -> str:
    """The last line makes the call. `home` is the module to import the function from, if any."""
    script = _Script()
    with contextlib.suppress(_CannotBeWritten):
        arguments = [
            *map(script.expression, args),
            *(f"{name}={script.expression(value)}" for name, value in kwargs.items()),
        ]
        body = "\n".join([*script.definitions, f"print({function}({', '.join(arguments)}))"])
        imports = ["import numpy as np"] if "np." in body else []
        if home:
            imports.append(f"from {home} import {function}")
        return "\n".join([*imports, body]) if len(body) <= MAX_CHARACTERS else ""
    return ""


class _Script:
    def __init__(self) -> None:
        self.definitions: list[str] = []
        self._values: dict[str, Any] = {"np": np}

    def expression(self, value: Any) -> str:
        if isinstance(value, FunctionType):
            self._define(value.__name__, value)
            return value.__name__
        name = getattr(value, "__name__", "")
        if name and vars(np).get(name) is value:
            return f"np.{name}"
        if getattr(value, "__module__", "") == "math":
            self._define("math", math)
            return f"math.{name}"
        if isinstance(value, functools.partial):
            self._define("functools", functools)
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

    def _define(self, name: str, value: Any) -> None:
        value = inspect.unwrap(value) if callable(value) else value
        if self._values.get(name) is value:
            return
        if name in self._values or not name.isidentifier():
            raise _CannotBeWritten
        self._values[name] = value
        if isinstance(value, FunctionType):
            node = _definition_of(value.__code__)
            for used, used_value in _names_used(value, node).items():
                self._define(used, used_value)
            self.definitions.append(_function_text(name, node))
        elif isinstance(value, ModuleType):
            alias = "" if name == value.__name__ else f" as {name}"
            self.definitions.append(f"import {value.__name__}{alias}")
        else:
            self.definitions.append(f"{name} = {self.expression(value)}")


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
    if node.args.defaults or node.args.vararg or node.args.kwonlyargs:
        raise _CannotBeWritten
    if isinstance(body[0], ast.Return) and body[0].value:
        return f"{name} = lambda {parameters}: {ast.unparse(body[0].value)}"
    lines = (line for statement in body for line in ast.unparse(statement).split("\n"))
    return f"def {name}({parameters}):\n" + "".join(f"    {line}\n" for line in lines if line)


def _body(node: Definition) -> list[ast.stmt]:
    if isinstance(node, ast.Lambda):
        return [ast.Return(node.body)]
    return node.body[1:] if ast.get_docstring(node) else node.body


def _definition_of(code: CodeType) -> Definition:
    found = [
        node
        for node in _definitions_in(code.co_filename)
        if (node.lineno, getattr(node, "name", "<lambda>")) == (code.co_firstlineno, code.co_name)
    ]
    if len(found) != 1:
        raise _CannotBeWritten
    return found[0]


@functools.cache
def _definitions_in(file: str) -> list[Definition]:
    text = Path(file).read_text(encoding="utf-8") if file.endswith(".py") else ""
    return [node for node in ast.walk(ast.parse(text)) if isinstance(node, Definition)]
