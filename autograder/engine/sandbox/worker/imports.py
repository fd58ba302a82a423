"""Offers the same packages on every machine, whatever else is installed."""

import ast
import builtins
import contextlib
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from autograder.engine.sandbox.worker.clock import students_datetime

PACKAGES = ("numpy", "scipy", "matplotlib", "mpl_toolkits", "pylab")
#: Every notebook has these, so using them is no fault. `check` is the student zip's.
NOTEBOOK_PACKAGES = ("IPython", "matplotlib_inline", "google", "marimo", "check")
#: Packages that change no result, so that the work can be graded without them.
DECORATIVE = (
    "tqdm",
    "alive_progress",
    "numba",
    "seaborn",
    "rich",
    "colorama",
    "termcolor",
    "tabulate",
)
#: The rest of seaborn draws, which is more than decoration.
SEABORN_STYLING = ("set", "despine", "color_palette")


class Inert:
    """Any part of an absent package. It hands back the function or the items that it is given."""

    def __init__(self, name: str, used: set[str], items: Any = ()) -> None:
        self._name, self._used, self._items = name, used, items

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if self._name == "seaborn" and not name.startswith(SEABORN_STYLING):
            raise not_offered("seaborn")
        return Inert(f"{self._name}.{name}", self._used)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        self._used.add(self._name.partition(".")[0])
        if self._name.endswith("range"):
            return Inert("tqdm", self._used, range(*args))
        if self._name.endswith("color_palette"):
            return [f"C{number}" for number in range(10)]
        if args and (callable(args[0]) or isinstance(args[0], str)):
            return args[0]
        return Inert(self._name, self._used, args[0] if args else kwargs.get("iterable", ()))

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __enter__(self) -> "Inert":
        return self

    def __exit__(self, *error: object) -> None:
        """Nothing was opened."""

    def __add__(self, text: Any) -> Any:
        return text

    __radd__ = __add__


class Imports:
    def __init__(
        self, scratch: Path, own: str, extra: list[str], is_students: Callable[[Any], bool]
    ) -> None:
        self._allowed = {*PACKAGES, *extra, *sys.stdlib_module_names, own}
        own_modules = {path.stem for path in scratch.iterdir()}
        self._allowed, self._extra = self._allowed | own_modules, set(extra) - own_modules
        self._is_students, self._real_import = is_students, builtins.__import__
        #: The decorative packages that were imported, and those used since this was last cleared.
        self.left_out: set[str] = set()
        self.used: set[str] = set()
        self._datetime = students_datetime()
        builtins.__import__ = self._import
        sys.path.insert(0, str(scratch))

    def preload(self, nodes: Iterable[ast.AST]) -> None:
        """Import what the code will import of the course's extra packages."""
        for node in nodes:
            if isinstance(node, ast.Import | ast.ImportFrom):
                parts = [alias.name for alias in node.names]
                for name in parts if isinstance(node, ast.Import) else [node.module or ""]:
                    if name.partition(".")[0] in self._extra:
                        with contextlib.suppress(Exception):  # The student's line will tell.
                            self._real_import(name, fromlist=parts)

    def _import(self, name: str, globals: Any = None, *args: Any, **kwargs: Any) -> Any:
        package = name.partition(".")[0]
        relative = args[2] if len(args) > 2 else kwargs.get("level")
        if name == "datetime" and self._is_students(globals):
            return self._datetime
        if package in self._allowed or relative or not self._is_students(globals):
            module: ModuleType = self._real_import(name, globals, *args, **kwargs)
            return module
        if package in NOTEBOOK_PACKAGES:
            return Inert(package, set())
        if package in DECORATIVE:
            self.left_out.add(package)
            return Inert(package, self.used)
        raise not_offered(package)


def not_offered(package: str) -> ModuleNotFoundError:
    return ModuleNotFoundError(
        f"'{package}' is neither in your submission nor a package this lab offers"
    )
