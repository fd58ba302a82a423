"""Makes a program of the functions as they now are in a notebook's kernel, with what they need."""

import ast
import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import CodeType
from typing import Any

from autograder.engine.intake.text import source_text
from autograder.engine.sandbox.source.names import bound, first_line, globals_read
from autograder.engine.sandbox.source.pieces import read

Cell = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Statement:
    cell: int
    node: ast.stmt
    code: CodeType

    @property
    def reads(self) -> set[str]:
        return globals_read(self.code, at_top_level=True)


def live_cells(
    history: Sequence[str], namespace: Mapping[str, Any], functions: Sequence[str]
) -> list[Cell]:
    """`history` holds each cell that was run. Lines that are not needed are left blank."""
    files = _files_behind(namespace, functions)
    texts, statements = [], []
    for number, typed in enumerate(history):
        text, pieces = read(typed, functions)
        texts.append(text.split("\n"))
        nodes = (node for piece in pieces for node in piece.body)
        statements += [
            Statement(number, node, compile(ast.Module([node], []), "", "exec"))
            for node in nodes
            if not (isinstance(node, ast.ImportFrom) and node.module in {f.stem for f in files})
        ]
    kept: dict[int, dict[int, str]] = {}
    # Whatever the history holds of a function that now comes from a file is out of date.
    own = {n: v for n, v in namespace.items() if not files or _file_of(v) not in files}
    for statement in _needed(statements, own, functions):
        for line in range(first_line(statement.node) - 1, statement.node.end_lineno or 0):
            kept.setdefault(statement.cell, {})[line] = texts[statement.cell][line]
    cells = [
        (f"cell [{number}]", "\n".join(lines.get(line, "") for line in range(max(lines) + 1)))
        for number, lines in kept.items()
    ]
    return [*((file.name, source_text(file.read_bytes())) for file in files), *cells]


def _files_behind(namespace: Mapping[str, Any], functions: Sequence[str]) -> list[Path]:
    """The student's own scripts from which graded functions were imported, or run."""
    paths = dict.fromkeys(filter(None, (_file_of(namespace.get(name)) for name in functions)))
    return [path for path in paths if path.parent.resolve() == Path.cwd() and path.is_file()]


def _file_of(value: Any) -> Path | None:
    return Path(code.co_filename) if (code := _code_of(value)) else None


def _needed(
    statements: list[Statement], namespace: Mapping[str, Any], functions: Sequence[str]
) -> list[Statement]:
    """Each function's live definition, and every statement that set a name which those read."""
    setters: dict[str, list[Statement]] = {}
    for statement in statements:
        for name in _names_set(statement.node, namespace):
            setters.setdefault(name, []).append(statement)
    # All of the student's functions, since one of them may be a graded one under a near name.
    waiting = [
        *functions,
        *(s.node.name for s in statements if isinstance(s.node, ast.FunctionDef)),
    ]
    needed, seen = set(setters.get("*", [])), set()
    while waiting:
        if (name := waiting.pop()) in namespace and name not in seen:
            seen.add(name)
            for statement in _in_force(setters.get(name, []), namespace[name]):
                needed.add(statement)
                waiting += statement.reads
    return [statement for statement in statements if statement in needed]


def _in_force(setters: list[Statement], value: Any) -> list[Statement]:
    """A later cell may have failed before it reached its definition, so the code is compared."""
    if code := _code_of(value):
        return [each for each in setters if code in each.code.co_consts][-1:] or setters[-1:]
    if inspect.ismodule(value) or inspect.isclass(value):
        return [each for each in setters[:-1] if isinstance(each.node, ast.Import)] + setters[-1:]
    starts = [at for at, each in enumerate(setters) if _starts_afresh(each)]
    return setters[max(starts, default=0) :]


def _starts_afresh(statement: Statement) -> bool:
    node = statement.node
    is_plain = isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name | ast.Tuple)
    return is_plain and bound(node).isdisjoint(statement.reads)


def _names_set(node: ast.AST, namespace: Mapping[str, Any]) -> set[str]:
    """Those that it binds, or whose values it may change, as `options["tol"] = 0` does."""
    match node:
        case ast.Import() | ast.ImportFrom() | ast.FunctionDef() | ast.ClassDef():
            return bound(node)
        case ast.Name(name, ast.Store()):
            return {name}
        case (
            ast.Subscript(ast.Name(name), ctx=ast.Store())
            | ast.Attribute(ast.Name(name), ctx=ast.Store())
            | ast.Expr(ast.Call(ast.Attribute(ast.Name(name))))
        ):
            return set() if inspect.ismodule(namespace.get(name)) else {name}
        case ast.comprehension():
            return set()
    return set().union(*(_names_set(child, namespace) for child in ast.iter_child_nodes(node)))


def _code_of(value: Any) -> CodeType | None:
    return getattr(inspect.unwrap(value), "__code__", None) if inspect.isfunction(value) else None
