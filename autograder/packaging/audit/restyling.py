"""Rewrites a sample's function in another style, and keeps track of its faulty lines."""

import ast
import copy
from collections.abc import Callable
from dataclasses import replace

from autograder.packaging.audit.cases import Sample

Style = Callable[[ast.FunctionDef], list[ast.stmt]]
CONDITIONAL = (ast.Lambda, ast.IfExp, ast.BoolOp, ast.comprehension)


def restyled(sample: Sample, function: str, style: str) -> Sample:
    ((name, source),) = sample.files.items()
    tree = ast.parse(source)
    at = next(n for n, node in enumerate(tree.body) if getattr(node, "name", "") == function)
    definition = tree.body[at]
    assert isinstance(definition, ast.FunctionDef)
    tree.body[at : at + 1] = STYLES[style](definition)
    text = ast.unparse(ast.fix_missing_locations(tree))
    pairs = list(zip(_statements(tree), _statements(ast.parse(text)), strict=True))
    faults = {
        fault: {new.lineno for old, new in pairs if lines & _own_lines(old)}
        for fault, lines in sample.faults.items()
    }
    return replace(
        sample, name=f"{sample.name}, {style}", files={name: text}, styles=[style], faults=faults
    )


def _statements(tree: ast.AST) -> list[ast.stmt]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]


def _own_lines(statement: ast.stmt) -> set[int]:
    """Of a compound statement, only its heading."""
    body = getattr(statement, "body", None)
    last = max(statement.lineno, body[0].lineno - 1) if body else statement.end_lineno
    return set(range(statement.lineno, (last or statement.lineno) + 1))


def _with_other_names(function: ast.FunctionDef) -> list[ast.stmt]:
    names = [node for node in ast.walk(function) if isinstance(node, ast.Name)]
    parameters = {node.arg for node in ast.walk(function) if isinstance(node, ast.arg)}
    own = sorted({node.id for node in names if isinstance(node.ctx, ast.Store)} - parameters)
    for node in names:
        node.id = f"v{own.index(node.id)}" if node.id in own else node.id
    return [function]


def _in_a_helper(function: ast.FunctionDef) -> list[ast.stmt]:
    caller = copy.deepcopy(function)
    arguments = ", ".join(each.arg for each in function.args.args)
    caller.body = ast.parse(f"return _{function.name}({arguments})").body
    caller.body[0].lineno = caller.body[0].end_lineno = 0
    function.name = f"_{function.name}"
    return [function, caller]


def _with_temporaries(function: ast.FunctionDef) -> list[ast.stmt]:
    """The operands of an assignment's outermost operation get lines of their own."""
    for node in list(ast.walk(function)):
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [each for statement in body for each in _split(statement)]
    return [function]


def _split(statement: ast.stmt) -> list[ast.stmt]:
    value = statement.value if isinstance(statement, ast.Assign) else None
    if not isinstance(value, ast.BinOp) or any(isinstance(n, CONDITIONAL) for n in ast.walk(value)):
        return [statement]
    steps: list[ast.stmt] = []
    for side in ("left", "right"):
        if isinstance(operand := getattr(value, side), ast.BinOp | ast.Call):
            name = f"{side}_{statement.lineno}"
            step = ast.Assign([ast.Name(name, ast.Store())], operand, lineno=statement.lineno)
            steps.append(ast.copy_location(step, statement))
            setattr(value, side, ast.Name(name, ast.Load()))
    return [*steps, statement]


STYLES: dict[str, Style] = {
    "as written": lambda function: [function],
    "with other names": _with_other_names,
    "in a helper": _in_a_helper,
    "with temporaries": _with_temporaries,
}
