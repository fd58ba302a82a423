"""Loads a student's file one top-level statement at a time."""

import __future__

import ast
import inspect
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from autograder.engine.sandbox.source.magics import exported_code
from autograder.engine.sandbox.source.pieces import read
from autograder.engine.sandbox.worker import near_names, top_level, versions
from autograder.engine.sandbox.worker.places import Places, UnreadableFunction
from autograder.engine.sandbox.worker.rebinding import Rebindings
from autograder.engine.sandbox.worker.signatures import Stated

Function = Callable[..., Any]
#: Annotations are never evaluated, as in Python 3.14.
FLAGS = __future__.annotations.compiler_flag


class MissingFunction(Exception):
    """The file does not define a function that the lab asks for."""


class Loader:
    def __init__(
        self,
        scratch: Path,
        module: str,
        stated: dict[str, Stated],
        wrap: Callable[[str, Function, Stated], Function],
    ) -> None:
        self.places, self.stated, self._wrap = Places(str(scratch)), stated, wrap
        self._graded = list(stated)
        sys.modules[module] = ModuleType(module)
        self.namespace = vars(sys.modules[module])
        self.namespace["__file__"] = sys.argv[0] = str(scratch / f"{module}.py")
        del sys.argv[1:]
        self.functions = {n: wrap(n, _raising(MissingFunction, n), stated[n]) for n in stated}
        self.namespace.update(self.functions)
        self._statements: list[top_level.Statement] = []
        #: Each syntax error, after the name of the function that it is in, if any.
        self._errors: list[tuple[str, list[str]]] = []
        #: The student's own name for each function that was recognised under another.
        self.renamed: dict[str, str] = {}
        self._rebindings = Rebindings(self.namespace)
        #: The place of the running statement, of each function, and of any stub that came after it.
        self._place = ""
        self._defined_at: dict[str, str] = {}
        self._stubs_at: dict[str, str] = {}

    def parse(self, cells: list[tuple[str, str]]) -> dict[str, Any]:
        """Return the syntax errors, and the place and text of each statement, run or skipped."""
        found = [statement for cell in cells for statement in self._read(*cell)]
        self._statements = list(top_level.worth_running(found, self._graded))
        skipped = [each for each in found if top_level.is_test_call(each[1], self._graded)]
        return {
            "errors": self._errors,
            "statements": [self.places.place(c, node.lineno) for c, node in self._statements],
            "skipped": [self.places.place(cell, node.lineno)[0] for cell, node in skipped],
        }

    @property
    def nodes(self) -> Iterator[ast.AST]:
        return (node for _, statement in self._statements for node in ast.walk(statement))

    def run_statement(self, index: int) -> list[str] | None:
        cell, node = self._statements[index]
        self._place = self.places.place(cell, node.lineno)[0]
        try:
            self.execute(cell, node)
            self._rebindings.after(node, self._place)
        except BaseException as error:
            return self.places.describe(error)
        return None

    def execute(self, cell: str, node: ast.stmt) -> None:
        self.run_code(compile(ast.Module([versions.adapted(node)], []), cell, "exec", FLAGS))

    def run_code(self, code: Any) -> None:
        try:
            exec(code, self.namespace)
        finally:
            self._wrap_new_functions()

    def finish(self) -> dict[str, Any]:
        """Account for each function that is still missing: by its syntax error, or another name."""
        rebound = self._rebindings.undo()
        for name, crash in self._errors:
            if name in self._graded and self._is_missing(name):
                self._define(name, _raising(UnreadableFunction, crash))
            elif name and name not in self.namespace:
                self.namespace[name] = _raising(UnreadableFunction, crash)
        missing = {n: self.stated[n].names for n in self._graded if self._is_missing(n)}
        spare = {
            name: value
            for name, value in self.namespace.items()
            if name not in self._graded and self._is_own_function(value)
        }
        self.renamed = near_names.recognise(missing, spare) if missing else {}
        for name, other in self.renamed.items():
            self.namespace[other] = self._define(name, spare[other])
        absent = [name for name in self._graded if name not in self._defined_at]
        unused = [name for name in spare if name not in self.renamed.values()]
        return {
            "renamed": self.renamed,
            "absent": absent,
            "spare": unused[:20],
            "unwritten": [name for name in self._graded if self._is_missing(name)],
            "defined_at": self._defined_at,
            "stubs_at": self._stubs_at,
            "rebound": rebound,
        }

    def look_up(self, name: str) -> Any:
        """A function, a class or a variable of the file."""
        if name in self.functions and name in self._defined_at:
            return self.functions[name]
        if name in self.functions or name not in self.namespace:
            raise MissingFunction(name)
        if self.namespace[name] is ...:
            raise NotImplementedError(f"{name} is not set")
        return self.namespace[name]

    def _read(self, name: str, text: str) -> Iterator[top_level.Statement]:
        self.places.add(name, text)
        for piece in read(text, self._graded)[1]:
            if error := piece.error:
                place = self.places.place(name, min(error.lineno or 1, piece.last))
                crash = [type(error).__name__, error.msg, *place, "SyntaxError"]
                self._errors.append((piece.defines, crash))
            for node in piece.body:
                if code := exported_code(node):
                    yield from self._read(f"{name}, the cell in line {node.lineno}", code)
                else:
                    yield name, node

    def _define(self, name: str, function: Function) -> Function:
        self._defined_at[name] = self._place
        self._stubs_at.pop(name, None)
        spy = self._wrap(name, function, self.stated[name])
        self.namespace[name] = self.functions[name] = spy
        return spy

    def _wrap_new_functions(self) -> None:
        """Wrap at once, since the next statement may keep the function in a table."""
        for name in self._graded:
            function = self.namespace.get(self.renamed.get(name, name))
            if _is_stub(function) and not self._is_missing(name):
                self._stubs_at[name] = self._place
                self.namespace[name] = self.functions[name]
            elif callable(function) and function is not self.functions[name]:
                spy = self._define(name, function)
                own_name, home = self.renamed.get(name, name), getattr(function, "__globals__", {})
                if self.places.is_students(home) and home.get(own_name) is function:
                    home[own_name] = spy
            else:  # A scratch line such as `bfgs = bfgs(...)`.
                self.namespace[name] = self.functions[name]

    def _is_own_function(self, value: Any) -> bool:
        function = vars(value).get("__init__") if inspect.isclass(value) else value
        return inspect.isfunction(function) and self.places.is_students(function.__globals__)

    def _is_missing(self, name: str) -> bool:
        """Never defined, or left as it was in the starter file."""
        return name not in self._defined_at or _is_stub(self.functions[name])


def _is_stub(function: Any) -> bool:
    if inspect.isclass(function):
        methods = [*filter(inspect.isfunction, vars(function).values())]
        return bool(methods) and all(map(_is_stub, methods))
    code = getattr(inspect.unwrap(function), "__code__", None) if callable(function) else None
    return code is not None and code.co_names == ("NotImplementedError",)


def _raising(kind: type[Exception], detail: Any) -> Function:
    def placeholder(*args: Any, **kwargs: Any) -> None:
        raise kind(detail)

    return placeholder
