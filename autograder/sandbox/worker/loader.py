"""Loads a student's file one top-level statement at a time."""

import __future__

import ast
import builtins
import linecache
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

PACKAGES = ("numpy", "scipy", "matplotlib", "mpl_toolkits", "pylab")
TIMING_MAGIC = re.compile(r"^([ \t]*)%time[ \t]+", re.MULTILINE)
OTHER_MAGIC = re.compile(r"^([ \t]*)(%%?[A-Za-z].*|![^=].*|\?.*|[\w.]+\?\??)$", re.MULTILINE)
Wrapper = Callable[[str, Callable[..., Any]], Callable[..., Any]]


class MissingFunction(Exception):
    """The file does not define a function that the lab asks for."""


class Loader:
    def __init__(self, scratch: Path, module: str, functions: list[str], wrap: Wrapper) -> None:
        self._scratch, self._graded, self._wrap = str(scratch), functions, wrap
        self._module = sys.modules[module] = ModuleType(module)
        self._module.__file__ = sys.argv[0] = str(scratch / f"{module}.py")
        del sys.argv[1:]
        self._lines: dict[str, list[str]] = {}
        self._statements: list[tuple[str, ast.stmt]] = []
        self._wrapped = {name: wrap(name, _missing(name)) for name in functions}
        vars(self._module).update(self._wrapped)
        self._future_flags = 0

    def parse(
        self, cells: list[tuple[str, str]], is_notebook: bool, packages: list[str]
    ) -> tuple[list[str] | None, list[tuple[str, str]]]:
        """Return the syntax error, if any, and the place and text of each statement."""
        self._limit_imports({*PACKAGES, *packages, *sys.stdlib_module_names})
        errors = []
        for name, text in cells:
            self._lines[name] = text.split("\n")
            linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
            try:
                tree = _parse(text, name)
            except SyntaxError as error:
                defined = [f for f in self._graded if re.search(rf"\bdef\s+{f}\b", text)]
                crash = [type(error).__name__, error.msg, *self._place(name, error.lineno or 1)]
                errors.append((defined, crash))
                continue
            self._statements += [(name, node) for node in self._worth_running(tree.body)]
        places = [self._place(name, node.lineno) for name, node in self._statements]
        # A notebook's broken scratch cell matters only if no other cell has its function.
        parsed = {getattr(node, "name", None) for _, node in self._statements}
        fatal = [crash for defined, crash in errors if not is_notebook or set(defined) - parsed]
        return (fatal[0] if fatal else None), places

    def run_statement(self, index: int) -> list[str] | None:
        name, node = self._statements[index]
        if isinstance(node, ast.ImportFrom) and node.module == "__future__":
            self._future_flags = __future__.annotations.compiler_flag
        try:
            code = compile(ast.Module([node], []), name, "exec", self._future_flags)
            exec(code, vars(self._module))
        except BaseException as error:
            return self.describe(error)
        finally:
            self._wrap_new_functions()
        return None

    def function(self, name: str) -> Callable[..., Any]:
        return self._wrapped[name]

    def describe(self, error: BaseException) -> list[str]:
        """The exception, at the innermost line that the student wrote."""
        try:
            message = str(error)[:300].replace(self._scratch, ".")
        except Exception:
            message = ""
        kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
        frames = reversed(list(traceback.walk_tb(error.__traceback__)))
        kinds = " ".join(base.__name__ for base in type(error).__mro__)
        place = self._own_place(frames)
        return [kind.replace("RemoteError", "ValueError"), message, *place, kinds]

    def locate_caller(self) -> str:
        return self._own_place(traceback.walk_stack(sys._getframe()))[0]

    def _own_place(self, frames: Iterable[tuple[FrameType, int]]) -> tuple[str, str]:
        for frame, line in frames:
            name = frame.f_code.co_filename
            if name in self._lines or name.startswith(self._scratch):
                return self._place(name, line)
        return "", ""

    def _place(self, name: str, line: int) -> tuple[str, str]:
        lines = self._lines.get(name) or linecache.getlines(name)
        source = lines[line - 1].strip()[:200] if 0 < line <= len(lines) else ""
        shown = name.removeprefix(self._scratch).lstrip("/\\")
        return f"{shown}, line {line}", source

    def _worth_running(self, body: list[ast.stmt]) -> Iterator[ast.stmt]:
        for node in body:
            if isinstance(node, ast.Import):  # One missing module must not lose its neighbours.
                yield from (ast.copy_location(ast.Import([alias]), node) for alias in node.names)
            elif not self._is_test_call(node):
                yield node

    def _is_test_call(self, node: ast.stmt) -> bool:
        return isinstance(node, ast.Expr | ast.Assert) and any(
            isinstance(part, ast.Call) and getattr(part.func, "id", None) in self._graded
            for part in ast.walk(node)
        )

    def _wrap_new_functions(self) -> None:
        """Wrap at once, since the next statement may keep the function in a table."""
        namespace = vars(self._module)
        for name in self._graded:
            function = namespace.get(name)
            if callable(function) and function is not self._wrapped[name]:
                namespace[name] = self._wrapped[name] = self._wrap(name, function)
                home = getattr(function, "__globals__", {})
                if self._is_students(home) and home.get(name) is function:
                    home[name] = namespace[name]
            else:  # A scratch line such as `bfgs = bfgs(...)`.
                namespace[name] = self._wrapped[name]

    def _is_students(self, namespace: dict[str, Any] | None) -> bool:
        return str((namespace or {}).get("__file__")).startswith(self._scratch)

    def _limit_imports(self, allowed: set[str]) -> None:
        """Offer the same packages on every machine, whatever else is installed."""
        own = {path.stem for path in Path(self._scratch).iterdir()} | {self._module.__name__}
        real_import = builtins.__import__

        def guarded(name: str, globals: Any = None, *args: Any, **kwargs: Any) -> ModuleType:
            package = name.partition(".")[0]
            relative = args[2] if len(args) > 2 else kwargs.get("level")
            unknown = package not in allowed and package not in own
            if unknown and not relative and self._is_students(globals):
                raise ModuleNotFoundError(
                    f"'{package}' is neither in your submission nor a package this lab offers"
                )
            return real_import(name, globals, *args, **kwargs)

        builtins.__import__ = guarded
        sys.path.insert(0, self._scratch)


def _missing(name: str) -> Callable[..., Any]:
    def placeholder(*args: Any, **kwargs: Any) -> None:
        raise MissingFunction(name)

    return placeholder


def _parse(text: str, name: str) -> ast.Module:
    try:
        return _compiled_tree(text, name)
    except SyntaxError:
        return _compiled_tree(OTHER_MAGIC.sub(r"\1pass", TIMING_MAGIC.sub(r"\1", text)), name)


def _compiled_tree(text: str, name: str) -> ast.Module:
    tree = ast.parse(text, name)
    for node in tree.body:  # Some errors, such as a stray `return`, show only on compiling.
        compile(ast.Module([node], []), name, "exec")
    return tree
