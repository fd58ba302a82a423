"""What a lab's files have declared so far, while they are being imported."""

import ast
import contextlib
import copy
import functools
import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any

from autograder.engine.errors import UsageError
from autograder.engine.intake.text import source_text
from autograder.engine.lab.definitions import Check, Lab


@dataclass
class Declared:
    #: It grows with each declaration.
    lab: Lab
    #: In the student zip, numbers take the solution's place.
    is_published: bool
    is_public: bool = True
    file: str = ""
    #: By the problem's number, the calls of its public checks that give an answer.
    calls: dict[int, list[Any]] = field(default_factory=dict)
    #: What is still to be declared once the public checks are all there.
    last: list[Callable[[], None]] = field(default_factory=list)
    _seen: list[Check] = field(default_factory=list)

    def add(self, check: Check) -> Check:
        if all(check is not each for each in self._seen):
            if check.name in (each.name for each in self.lab.checks_of(check.problem)):
                number = check.problem.number
                raise UsageError(f"Problem {number} has two checks named {check.name}.")
            self._seen.append(check)
            placed = replace(check, public=self.is_public, file=self.file)
            self.lab = replace(self.lab, checks=(*self.lab.checks, placed))
        return check

    def add_those_in(self, module: ModuleType) -> None:
        for value in list(vars(module).values()):
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, Check):
                    self.add(item)


_LOADING: list[Declared] = []


@contextlib.contextmanager
def declaring(declared: Declared) -> Iterator[None]:
    _LOADING.append(declared)
    try:
        yield
    finally:
        _LOADING.pop()


def current() -> Declared:
    if not _LOADING:
        raise UsageError("A lab's files are not run by themselves. Use: newton-lab dist --lab PATH")
    return _LOADING[-1]


def as_published(value: Any) -> Any:
    """Through JSON, so that a check sees here just what it sees in the student zip."""
    return json.loads(json.dumps(value, default=lambda array: array.tolist()))


def top_level(lab: Lab) -> Iterator[ast.stmt]:
    """Of the solution, or in a zip of the starter file."""
    for layout in lab.layouts:
        if path := next((p for p in (layout.solution, layout.starter) if p.exists()), None):
            yield from _parsed(path.read_bytes(), str(path))


@functools.lru_cache(maxsize=8)
def _parsed(content: bytes, file: str) -> list[ast.stmt]:
    return ast.parse(source_text(content), file).body


def headings(lab: Lab) -> dict[str, ast.arguments]:
    """The parameters of each function and class."""
    kinds = (ast.FunctionDef, ast.ClassDef)
    return {node.name: _parameters(node) for node in top_level(lab) if isinstance(node, kinds)}


def _parameters(node: ast.FunctionDef | ast.ClassDef) -> ast.arguments:
    if isinstance(node, ast.FunctionDef):
        return node.args
    for method in node.body:
        if isinstance(method, ast.FunctionDef) and method.name == "__init__":
            without_self = copy.copy(method.args)
            without_self.args = method.args.args[1:]
            return without_self
    return ast.arguments([], [], ast.arg("args"), [], [], ast.arg("keywords"), [])


def constant_defaults(arguments: ast.arguments) -> dict[str, Any]:
    pairs = [*zip(reversed(arguments.args), reversed(arguments.defaults), strict=False)]
    pairs += [(n, v) for n, v in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True) if v]
    return {name.arg: value.value for name, value in pairs if isinstance(value, ast.Constant)}
