"""Tells an attempt at the method from junk, by the operations that its answer is computed with."""

import ast
import functools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from autograder.engine.diagnosis.edits.block import Block
from autograder.engine.diagnosis.edits.errors import PROSE
from autograder.engine.diagnosis.recording import variable_of
from autograder.engine.diagnosis.trials import Verdicts
from autograder.engine.diagnosis.variant import Variant

#: They only convert, measure or show a value.
IDLE = {
    *("array", "asarray", "copy", "astype", "float", "int", "bool", "list", "tuple", "len"),
    *("range", "print", "zeros", "ones", "empty", "zeros_like", "ValueError", "__import__"),
    "NotImplementedError",
}

#: Stands for an operation in code that Python cannot read.
SIGN = re.compile(r"[-+*/@<>]+|\.\w+\(")
RANDOM = re.compile(r"\b(random|rng|default_rng)\b")
MEASURES = ("len", "shape", "size", "zeros_like", "ones_like", "empty_like")


@dataclass(frozen=True)
class DataFlow:
    #: How many operations lead to what the problem's functions return.
    operations: int
    #: The positions of the parameters that flow into it, other than through a test or a count.
    inputs: list[int]
    #: The positions of those that it looks at, other than for their size.
    looked_at: list[int]
    draws_at_random: bool

    @classmethod
    @functools.lru_cache(maxsize=8)
    def of(cls, variant: Variant) -> "DataFlow":
        nodes = [node for block in variant.readable for node in block.nodes]
        tops = (top for block in variant.readable for top in block.tree.body)
        graded = [top for top in tops if getattr(top, "name", "") in variant.own]
        own = [top for top in graded if isinstance(top, ast.FunctionDef)]
        flowing = _names_that_flow(nodes, variant.own)
        parameters = [pair for top in own for pair in enumerate(top.args.args)]
        given = {node.arg for node in nodes if isinstance(node, ast.arg)}
        inputs = {position for position, parameter in parameters if parameter.arg in flowing}
        working = (n for b in variant.readable for n in b.nodes if _is_work(b, n, flowing))
        unread = (block.text for block in variant.blocks if block not in variant.readable)
        signs = sum(len(SIGN.findall(PROSE.sub("", text))) for text in unread)
        read = {name for top in own for name in _names_looked_at(top)}
        looked_at = {position for position, parameter in parameters if parameter.arg in read}
        if signs:
            inputs = looked_at = set(range(20))
        draws = any(RANDOM.search(PROSE.sub("", block.text)) for block in variant.blocks)
        count = operations_in(working, given).total() + signs
        return cls(count, sorted(inputs), sorted(looked_at), draws)


def own_share_of(submitted: Verdicts, solution: DataFlow) -> float:
    """0 for junk, and 1 for an attempt of a fair length."""
    variant, outcome = submitted.variant, submitted.outcome
    measured = submitted.run.measured
    compared = [each.passed for each in outcome.checks if (outcome.number, each.name) in measured]
    if sum(compared) > max(1, len(compared) / 2):
        return 1.0
    data_flow = DataFlow.of(variant)
    share = data_flow.operations / max(solution.operations, 1)
    calls = (each.seen.arguments[0] for each in submitted.failures.values() if each.seen)
    given = {n: value for args in calls for n, value in enumerate(args) if n in solution.inputs}
    functions = {n for n, value in given.items() if callable(value)}
    data = {n for n, value in given.items() if isinstance(value, list | str | np.ndarray)}
    if functions and functions.isdisjoint(data_flow.inputs):
        return 0.0
    if data and data.isdisjoint(data_flow.looked_at):
        return 0.0
    least = 0.35 if data <= {*data_flow.inputs} else 0.7
    return min(1.0, 2 * share - 0.5) if share >= least else 0.0


def operations_in(nodes: Iterable[ast.AST], given: set[str]) -> Counter[str]:
    """Calling a function that was `given` is no work of one's own."""
    found: Counter[str] = Counter()
    for node in nodes:
        if isinstance(node, ast.BinOp | ast.AugAssign):
            found[type(node.op).__name__] += 1
        elif isinstance(node, ast.Compare | ast.MatchValue):
            found[type(node).__name__] += 1
        elif isinstance(node, ast.Call):
            name = getattr(node.func, "attr", "") or variable_of(node.func)
            found[name] += name not in IDLE and name not in given
    return found


def _is_work(block: Block, node: ast.AST, flowing: set[str]) -> bool:
    """Checking the input is none, and nor is an unused value outside the loops."""
    statement = block.around(node, ast.stmt)
    if isinstance(statement, ast.If):
        return not any(isinstance(each, ast.Raise) for each in (*statement.body, *statement.orelse))
    if isinstance(statement, ast.Assign) and not block.around(node, ast.For, ast.While):
        return any(name in flowing for name, _ in _settings(statement))
    return True


def _names_that_flow(nodes: list[ast.AST], functions: Iterable[str]) -> set[str]:
    """Names are taken to mean the same in every function, which can only find too many."""
    sources: defaultdict[str, set[str]] = defaultdict(set)
    for node in nodes:
        for target, value in _settings(node):
            sources[target] |= set(_data_in(value))
    names = set(functions)
    while more := {source for name in names for source in sources[name]} - names:
        names |= more
    return names


def _settings(node: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    """A function's name stands for what it returns."""
    match node:
        case ast.FunctionDef(name):
            kinds = (ast.Return, ast.Yield, ast.YieldFrom)
            results: list[ast.AST] = [n for n in ast.walk(node) if isinstance(n, kinds) and n.value]
            yield from ((name, part) for part in results or [node])
        case ast.ClassDef(name):
            yield name, node
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if len(targets) == len(values):
            yield from ((n, v) for t, v in zip(targets, values, strict=True) for n in _data_in(t))
        case ast.Assign(targets, value):
            yield from (
                (variable_of(each) or name, node) for each in targets for name in _data_in(each)
            )
        case ast.AugAssign(target):
            yield variable_of(target), node
        case (
            ast.AnnAssign(target, _, ast.AST() as value)
            | ast.NamedExpr(target, value)
            | ast.For(target, value)
            | ast.comprehension(target, value)
        ):
            yield from ((name, value) for name in _data_in(target))
        case ast.Expr(ast.Call() as call) if not isinstance(call.func, ast.Name):
            yield from ((name, call) for name in _data_in(call.func))


def _data_in(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name):
        yield node.id
    elif not (isinstance(node, ast.Compare) or _only_measures(node)):
        yield from (name for child in ast.iter_child_nodes(node) for name in _data_in(child))


def _names_looked_at(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name):
        yield node.id
    elif not _only_measures(node):
        yield from (
            name for child in ast.iter_child_nodes(node) for name in _names_looked_at(child)
        )


def _only_measures(node: ast.AST) -> bool:
    name = getattr(node, "func", node)
    return (getattr(name, "attr", "") or getattr(name, "id", "")) in MEASURES
