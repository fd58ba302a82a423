"""Makes every small mechanical change to the solution, one at a time."""

import ast
import copy
from collections import Counter
from collections.abc import Iterator
from typing import Any

from autograder.audit.cases import Sample, problem_of
from autograder.checks import Lab
from autograder.packaging.derived import solution_source
from autograder.slips.operators import DROPPABLE, LIKELY


def mutant_samples(lab: Lab) -> list[Sample]:
    """Each is named `function: old => new`; a repeat of one name gets `#2`, and so on."""
    tree = ast.parse(solution_source(lab.name))
    samples, seen = [], Counter[str]()
    for index, function in enumerate(tree.body):
        if not isinstance(function, ast.FunctionDef) or function.name not in lab.functions:
            continue
        for place, change, text in _changes(function):
            name = f"{function.name}: {text}"
            seen[name] += 1
            mutated = copy.copy(tree)
            # Copying with the change in the memo puts it in the place of the original.
            mutated.body = [
                *tree.body[:index],
                copy.deepcopy(function, {id(place): change}),
                *tree.body[index + 1 :],
            ]
            files = {f"{lab.name}.py": ast.unparse(ast.fix_missing_locations(mutated))}
            suffix = f" #{seen[name]}" if seen[name] > 1 else ""
            samples.append(Sample(name + suffix, files, problem_of(lab, function.name)))
    return samples


def _changes(function: ast.FunctionDef) -> Iterator[tuple[ast.AST, ast.AST, str]]:
    for statement in function.body[1:]:
        for parent in ast.walk(ast.Module([statement], [])):
            for node in ast.iter_child_nodes(parent):
                for change in _variants(node):
                    # A bare constant says too little, so it is named by what holds it.
                    shown = parent if isinstance(node, ast.Constant | ast.Attribute) else node
                    after = copy.deepcopy(shown, {id(node): change})
                    yield node, change, f"{_first_line(shown)} => {_first_line(after)}"


def _variants(node: Any) -> Iterator[ast.AST]:
    def changed(**fields: Any) -> ast.AST:
        twin = copy.copy(node)
        vars(twin).update(fields)
        return twin

    if isinstance(node, DROPPABLE):
        yield ast.Pass()
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        yield from (changed(op=swap()) for swap in LIKELY.get(type(node.op), []))
    elif isinstance(node, ast.Compare):
        swaps = LIKELY.get(type(node.ops[0]), [])
        yield from (changed(ops=[swap(), *node.ops[1:]]) for swap in swaps)
    elif isinstance(node, ast.UnaryOp):
        yield node.operand
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        yield ast.Constant(not node.value if isinstance(node.value, bool) else node.value + 1)
    elif isinstance(node, ast.Attribute) and node.attr in ("inf", "T"):
        yield ast.Constant(2) if node.attr == "inf" else node.value


def _first_line(node: ast.AST) -> str:
    return ast.unparse(node).split("\n")[0]
