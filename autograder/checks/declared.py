"""What a lab's files have declared so far, while they are being imported."""

import ast
import contextlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any

from autograder.checks.definitions import Check, Lab
from autograder.errors import UsageError
from autograder.intake.text import source_text


@dataclass
class Declared:
    #: It grows with each declaration.
    lab: Lab
    #: In the student zip, numbers take the solution's place.
    is_published: bool
    is_public: bool = True
    file: str = ""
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


def headings(lab: Lab) -> dict[str, ast.arguments]:
    """Each function's parameters: from the solution, or in a zip from the starter file."""
    found: dict[str, ast.arguments] = {}
    for layout in lab.layouts:
        if path := next((p for p in (layout.solution, layout.starter) if p.exists()), None):
            tree = ast.parse(source_text(path.read_bytes()), str(path))
            found |= {n.name: n.args for n in tree.body if isinstance(n, ast.FunctionDef)}
    return found


def constant_defaults(arguments: ast.arguments) -> dict[str, Any]:
    pairs = [*zip(reversed(arguments.args), reversed(arguments.defaults), strict=False)]
    pairs += [(n, v) for n, v in zip(arguments.kwonlyargs, arguments.kw_defaults, strict=True) if v]
    return {name.arg: value.value for name, value in pairs if isinstance(value, ast.Constant)}
