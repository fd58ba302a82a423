"""The names that a statement uses and binds."""

import ast
import dis
import re
from collections.abc import Mapping
from types import CodeType


def names_in(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def bound(node: ast.stmt) -> set[str]:
    match node:
        case ast.Import(aliases) | ast.ImportFrom(names=aliases):
            return {(alias.asname or alias.name).partition(".")[0] for alias in aliases}
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return {name}
        case ast.Assign(targets):
            return set().union(*map(names_in, targets))
        case ast.AnnAssign(target):
            return names_in(target)
    return set()


def first_line(node: ast.stmt | ast.Lambda) -> int:
    """That of its first decorator, if it has any."""
    return min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])


def globals_read(code: CodeType, *, at_top_level: bool = False) -> set[str]:
    """By its functions; and with `at_top_level`, by its own lines too."""
    loads = ("LOAD_GLOBAL", "LOAD_NAME") if at_top_level else ("LOAD_GLOBAL",)
    names = {step.argval for step in dis.get_instructions(code) if step.opname in loads}
    return names.union(*(globals_read(c) for c in code.co_consts if isinstance(c, CodeType)))


def names_from_modules(node: ast.stmt, files: Mapping[str, bytes]) -> set[str]:
    """The names that it imports from these files."""

    def file_of(module: str) -> str:
        return module.replace(".", "/") + ".py"

    match node:
        case ast.Import(aliases) if any(file_of(alias.name) in files for alias in aliases):
            return bound(node)
        case ast.ImportFrom(str(module)) if file_of(module) in files:
            text = files[file_of(module)].decode(errors="replace")
            return {*re.findall(r"(?m)^def (\w+)", text)} if "*" in bound(node) else bound(node)
    return set()
