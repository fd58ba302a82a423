"""Makes every small mechanical change to the solution, one at a time."""

import ast
import copy
import difflib
from collections import Counter
from collections.abc import Iterator
from typing import Any

from autograder.engine.diagnosis.edits.operators import DROPPABLE, LIKELY
from autograder.engine.lab.definitions import Lab
from autograder.packaging.audit.cases import Sample
from autograder.packaging.starter import is_given, uses


def mutant_samples(lab: Lab) -> list[Sample]:
    """Each is named `function: old => new`; a repeat of one name gets `#2`, and so on."""
    tree, own = ast.parse(lab.solution), lab.layout.solution_text
    own_nodes, lines = ast.parse(own).body, own.split("\n")
    samples, seen = [], Counter[str]()
    for index, written in enumerate(own_nodes, len(tree.body) - len(own_nodes)):
        if not isinstance(written, ast.FunctionDef | ast.ClassDef) or is_given(written, lines):
            continue
        users = [p.number for p in lab.problems if written.name in p.functions]
        users = users or [p.number for p in lab.problems if written.name in uses(lab, p.functions)]
        for place, change, text in _changes(written) if users else ():
            name = f"{written.name}: {text}"
            seen[name] += 1
            # Copying with the change in the memo puts it in the place of the original.
            function = ast.fix_missing_locations(copy.deepcopy(written, {id(place): change}))
            mutated = ast.Module([*tree.body[:index], function, *tree.body[index + 1 :]], [])
            files = {f"{lab.name}.py": ast.unparse(mutated)}
            suffix = f" #{seen[name]}" if seen[name] > 1 else ""
            where = f"{lab.layout.solution.name}, line {getattr(place, 'lineno', '')}"
            diff = f"{where}\n{_diff(written, function)}"
            samples.append(
                Sample(name + suffix, files, users[0] if len(users) == 1 else None, diff=diff)
            )
    return samples


def _diff(old: ast.stmt, new: ast.stmt) -> str:
    lines = difflib.unified_diff(ast.unparse(old).split("\n"), ast.unparse(new).split("\n"), n=0)
    return "\n".join(line for line in list(lines)[2:] if not line.startswith("@@"))


def _changes(function: ast.FunctionDef | ast.ClassDef) -> Iterator[tuple[ast.AST, ast.AST, str]]:
    if isinstance(function, ast.ClassDef):
        methods = (each for each in function.body if isinstance(each, ast.FunctionDef))
        yield from (change for method in methods for change in _changes(method))
        return
    for statement in function.body[bool(ast.get_docstring(function)) :]:
        for parent in ast.walk(ast.Module([statement], [])):
            for node in ast.iter_child_nodes(parent):
                for change in (*_variants(node), *_with_tol_added(node, parent, function)):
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


def _with_tol_added(node: Any, parent: ast.AST, function: ast.FunctionDef) -> Iterator[ast.AST]:
    """Checks that pass only a tiny tol cannot see these."""
    parameters = [each.arg for each in function.args.args]
    is_evaluated = isinstance(node, ast.Call) and getattr(node.func, "id", "") in parameters
    is_kept = isinstance(parent, ast.Assign) and (is_evaluated or isinstance(node, ast.BinOp))
    if is_kept and "tol" in parameters:
        yield ast.BinOp(node, ast.Add(), ast.Name("tol", ast.Load()))


def _first_line(node: ast.AST) -> str:
    return ast.unparse(node).split("\n")[0]
