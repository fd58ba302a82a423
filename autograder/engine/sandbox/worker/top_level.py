"""Chooses the top-level statements to run: all that the functions need, and no test calls."""

import ast
import builtins
from collections.abc import Iterator, Sequence
from typing import TypeGuard

from autograder.engine.sandbox.source.names import bound, globals_read, names_in

#: A statement, with the name of its file or cell.
Statement = tuple[str, ast.stmt]
SETTING_UP = (ast.Import, ast.ImportFrom, ast.Assign, ast.AnnAssign, ast.FunctionDef, ast.ClassDef)


def worth_running(statements: list[Statement], graded: Sequence[str]) -> Iterator[Statement]:
    from_main = _needed_from_main_blocks(statements, graded)
    for cell, node in statements:
        for part in [*from_main.get(node, []), node]:
            if isinstance(part, ast.Import):  # One missing module must not lose its neighbours.
                for alias in part.names:
                    yield cell, ast.copy_location(ast.Import([alias]), part)
            elif not is_test_call(part, graded):
                yield cell, part


def is_test_call(node: ast.stmt, graded: Sequence[str]) -> bool:
    return isinstance(node, ast.Expr | ast.Assert) and _calls(node, graded)


def _is_def(node: ast.stmt) -> TypeGuard[ast.FunctionDef | ast.ClassDef]:
    return isinstance(node, ast.FunctionDef | ast.ClassDef)


def _calls(node: ast.AST, graded: Sequence[str]) -> bool:
    """Whether running it calls a graded function. Making a lambda does not."""
    if isinstance(node, ast.Lambda | ast.FunctionDef):
        return False
    if isinstance(node, ast.Call) and getattr(node.func, "id", None) in graded:
        return True
    return any(_calls(child, graded) for child in ast.iter_child_nodes(node))


def _needed_from_main_blocks(
    statements: list[Statement], graded: Sequence[str]
) -> dict[ast.stmt, list[ast.stmt]]:
    """A script's functions may rely on what its `__main__` block imports or defines."""
    blocks = [n for _, n in statements if isinstance(n, ast.If) and "__name__" in names_in(n.test)]
    if not blocks:
        return {}
    others = [node for _, node in statements if node not in blocks]
    # One by one, since a notebook may have a `__future__` import in any cell.
    missing = set().union(*(globals_read(compile(ast.Module([n], []), "", "exec")) for n in others))
    missing -= {*dir(builtins), *(name for node in others for name in bound(node))}
    missing |= {n.name for b in blocks for n in b.body if _is_def(n) and n.name in graded}
    needed: dict[ast.stmt, list[ast.stmt]] = {}
    for block in reversed(blocks):
        for node in reversed(block.body):
            if isinstance(node, SETTING_UP) and bound(node) & missing and not _calls(node, graded):
                needed.setdefault(block, []).insert(0, node)
                missing |= names_in(node)
    return needed
