"""Labs that lie inside this package, as ours do and as earlier releases asked of instructors.

Such a lab describes itself in `labs/NAME/__init__.py`, and has `public/` and `hidden/` folders. Its
solution is in `solutions/`, and its handout and data in `assignment/`. This way is described in
`tests/released/release_2/extending.md`.
"""

import contextlib
import importlib
import pkgutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from autograder.engine import kit
from autograder.engine.lab.definitions import Lab
from autograder.engine.lab.layout import Layout

LABS = kit.PACKAGE / "labs"
NOT_SHIPPED = ("cases", "handout")


def lab_names() -> list[str]:
    return sorted(path.parent.name for path in LABS.glob("*/public"))


@dataclass(frozen=True)
class PackageLayout(Layout):
    is_built_in = True

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def spec(self) -> str:
        return self.name

    @property
    def solution(self) -> Path:
        return kit.SOLUTIONS / f"{self.name}.py"

    @property
    def handout(self) -> Path:
        return kit.ASSIGNMENT / f"{self.name}.md"

    @property
    def starter(self) -> Path:
        return kit.ASSIGNMENT / f"{self.name}.py"

    @property
    def in_a_zip(self) -> str:
        return f"labs/{self.name}"

    @property
    def description(self) -> Lab:
        lab: Lab = importlib.import_module(f"autograder.labs.{self.name}").LAB
        return lab

    def modules(self, part: str) -> Iterator[tuple[ModuleType, str]]:
        own_files = [problem.file for problem in self.description.problems]
        files = [found.name for found in pkgutil.iter_modules([str(self.folder / part)])]
        for file in sorted(files, key=lambda file: file not in own_files):
            name = f"autograder.labs.{self.name}.{part}.{file}"
            yield importlib.import_module(name), name.replace(".", "/") + ".py"

    def answers(self) -> dict[str, Any]:
        if not (self.folder / "hidden" / "answers.py").exists():
            return {}
        module = importlib.import_module(f"autograder.labs.{self.name}.hidden.answers")
        return dict(module.public_answers())

    def data(self) -> dict[str, bytes]:
        return {name: (kit.ASSIGNMENT / name).read_bytes() for name in self.description.data_files}

    def shipped(self, helpers: tuple[str, ...], *, with_secrets: bool) -> dict[str, bytes]:
        left_out = NOT_SHIPPED if with_secrets else (*NOT_SHIPPED, "hidden")
        files = {
            f"{self.in_a_zip}/{name}": content
            for name, content in self._read("**/*.py").items()
            if name.partition("/")[0] not in left_out
        }
        return files | {f"bundled/assignment/{name}": data for name, data in self.data().items()}

    def importing(self) -> Any:
        return contextlib.nullcontext()
