"""Edits within one expression."""

import ast
import itertools
import re
from collections.abc import Iterator

from autograder.engine.diagnosis.edits.block import Block, Edit, walk
from autograder.engine.diagnosis.edits.operators import FURTHER, LIKELY, SYMBOLS
from autograder.engine.diagnosis.edits.scope import Scope
from autograder.engine.diagnosis.recording import variable_of

#: Functions and methods that are taken for one another.
FAMILIES = (
    "dot outer inner",
    "max min sum",
    "argmax argmin",
    "any all",
    "zeros ones",
    "array asarray",
    "append extend",
)
#: What a value may lack, the cost of that, and the sorts of value that it suits.
WRAPPERS = (
    ("(-{x})", 3, ("number", "vector", "matrix")),
    ("{x}.T", 2.5, ("matrix",)),
    ("({x} ** 2)", 3, ("number", "vector")),
    ("({x} - 1)", 3.5, ("count",)),
    ("({x} + 1)", 3.5, ("count",)),
)
ATOMS = (ast.Name, ast.Call, ast.Subscript, ast.Attribute, ast.List)


class Expressions:
    def __init__(self, block: Block, scope: Scope) -> None:
        self._block, self._scope = block, scope

    def edits(self, lines: set[int]) -> Iterator[Edit]:
        for node, parent in walk(self._block.tree):
            if not isinstance(node, ast.expr) or node.lineno not in lines:
                continue
            match node:
                case ast.BinOp():
                    yield from self._arithmetic(node)
                case ast.BoolOp(op, [left, right, *_]) | ast.Compare(left, [op], [right]):
                    yield from self._operators(node, op, left, right)
                case ast.UnaryOp(_, operand):
                    yield self._instead(node, self._text(operand), 1.2)
                case ast.Name():
                    yield from self._name(node, parent)
                case ast.Constant(int() | float() as value):
                    yield from self._number(node, value)
                case ast.Attribute(_, name):
                    yield from self._relatives(node, name)
                case ast.Subscript(ast.Name(name), ast.Constant(int() as index)):
                    if self._scope.sorts.get(name) == "matrix":
                        yield self._instead(node, f"{name}[:, {index}]", 1, "a row for a column")
                case ast.Call():
                    yield from self._call(node)
                case ast.Tuple(items) | ast.List(items):
                    yield from self._sequence(node, items)
            if _is_value(node, parent):
                for text, cost in self._completions(node, parent):
                    yield self._instead(node, text, cost, text)

    def _arithmetic(self, node: ast.BinOp) -> Iterator[Edit]:
        left, right = self._text(node.left), self._text(node.right)
        yield from self._operators(node, node.op, node.left, node.right)
        if isinstance(node.op, ast.Mult | ast.MatMult):
            start, end = self._block.span(node)
            comma = (*self._operator_span(node.left, node.right), ",")
            splices = ((start, start, f"{self._scope.numpy}.outer("), comma, (end, end, ")"))
            yield Edit(self._block, node.lineno, 1.5, splices, "outer")
        if not isinstance(node.op, ast.Add | ast.Mult) and not isinstance(node.right, ast.Constant):
            yield self._instead(node, f"({right} {SYMBOLS.get(type(node.op))} {left})", 1.5)
        yield self._instead(node, left, 3)
        yield self._instead(node, right, 3.5)

    def _operators(
        self, node: ast.expr, op: ast.AST, left: ast.expr, right: ast.expr
    ) -> Iterator[Edit]:
        others = dict.fromkeys(LIKELY.get(type(op), []), 1.0) | FURTHER.get(type(op), {})
        for other, cost in others.items():
            splices = ((*self._operator_span(left, right), SYMBOLS[other]),)
            label = f"{type(op).__name__} to {other.__name__}"
            yield Edit(self._block, node.lineno, cost, splices, label)

    def _operator_span(self, left: ast.expr, right: ast.expr) -> tuple[int, int]:
        start, end = self._block.span(left)[1], self._block.span(right)[0]
        between = re.sub(r"#.*", lambda found: " " * len(found[0]), self._block.text[start:end])
        found = re.search(r"[^\s()\\]+", between)
        return (start + found.start(), start + found.end()) if found else (start, start)

    def _name(self, node: ast.Name, parent: ast.AST) -> Iterator[Edit]:
        is_called = getattr(parent, "func", None) is node
        for other, cost in self._scope.others(node.id, is_called=is_called):
            yield self._instead(node, other, cost, f"{node.id} to {other}")
        yield from self._relatives(node, node.id)
        is_appended = getattr(getattr(parent, "func", None), "attr", "") == "append"
        if is_appended or (isinstance(parent, ast.Assign) and parent.value is node):
            names = "|".join([node.id, *map(variable_of, getattr(parent, "targets", []))])
            change = rf"(?m)^ *({names})(\[.*\] *[-+*/]?| *[-+*/])="
            cost = -0.6 if re.search(change, self._block.text) else 2.5
            yield self._instead(node, f"{node.id}.copy()", cost)

    def _relatives(self, node: ast.expr, name: str) -> Iterator[Edit]:
        end = self._block.span(node)[1]
        for family in (family.split() for family in FAMILIES if name in family.split()):
            for other in (other for other in family if other != name):
                splices = ((end - len(name), end, other),)
                yield Edit(self._block, node.lineno, 1.8, splices, f"{name} to {other}")

    def _number(self, node: ast.expr, value: float) -> Iterator[Edit]:
        others = [not value] if isinstance(value, bool) else [value + 1, value - 1, 0, 1, 2, -1]
        for position, other in enumerate(each for each in dict.fromkeys(others) if each != value):
            yield self._instead(node, repr(other), 1.8 + 0.4 * position, f"{value} to {other}")
        for name in self._scope.unread:
            yield self._instead(node, name, 2, f"{value} to {name}")

    def _call(self, node: ast.Call) -> Iterator[Edit]:
        function, end = self._block.source(node.func), self._block.span(node)[1] - 1
        yield from self._sequence(node, node.args)
        yield self._instead(node, f"{self._text(node)}[0]", 2.5, "first item")
        if not node.args:
            return
        yield self._instead(node, self._text(node.args[0]), 3, f"no {function}")
        if sides := getattr(node.args[0], "elts", []):  # As in zeros((n, n)).
            yield self._instead(node, f"{self._scope.numpy}.eye({self._text(sides[0])})", 1.5)
        unused = [name for name in self._scope.parameters if name in self._scope.unread]
        if unused and function in self._scope.top_level:
            handed_on = "".join(f", {name}={name}" for name in unused)
            yield Edit(self._block, node.lineno, 0.5, ((end, end, handed_on),))
        if function.endswith("fmin_bfgs"):
            yield Edit(self._block, node.lineno, 0.5, ((end, end, ", retall=True"),))

    def _sequence(self, node: ast.expr, items: list[ast.expr]) -> Iterator[Edit]:
        span, source = self._block.span, self._block.source
        for a, b in itertools.combinations(items if len(items) <= 6 else [], 2):
            yield Edit(self._block, node.lineno, 2, ((*span(a), source(b)), (*span(b), source(a))))
        for before, item in itertools.pairwise(items):
            yield Edit(self._block, node.lineno, 4, ((span(before)[1], span(item)[1], ""),))

    def _completions(self, node: ast.expr, parent: ast.AST) -> Iterator[tuple[str, float]]:
        """The value with what it may lack, and the cost."""
        text, np, sort = self._text(node), self._scope.numpy, self._sort_of(node, parent)
        called = ast.unparse(parent.func) if isinstance(parent, ast.Call) else ""
        if called == "range" or isinstance(parent, ast.Slice | ast.Subscript):
            yield from ((f"({text} {step})", 1.2 if called else 1.8) for step in ("- 1", "+ 1"))
            return
        if isinstance(parent, ast.Tuple):
            yield f"{text}[-1]", 1.4
        if isinstance(parent, ast.Assign) and sort in ("vector", "matrix"):
            yield f"{np}.array({text}, dtype=float)", 2 + 2 * isinstance(node, ast.BinOp)
        if "max" in f"{called} {getattr(parent, 'attr', '')}":
            yield f"{np}.abs({text})", 0.8
        if isinstance(parent, ast.Compare) and node is parent.left:
            yield f"{np}.abs({text})", 1.2
        for template, cost, sorts in WRAPPERS:
            is_by_luck = template == "(-{x})" and isinstance(parent, ast.Compare)  # As for -tol.
            if sort in (None, *sorts) and not is_by_luck:
                doubt = (0 if sort else 0.5) - (0.5 if isinstance(parent, ast.stmt) else 0)
                yield template.format(x=text), cost + doubt

    def _sort_of(self, node: ast.expr, parent: ast.AST) -> str | None:
        match node, parent:
            case (ast.Name(name), _) | (_, ast.Assign([ast.Name(name)])):
                return self._scope.sorts.get(name)
        return None

    def _text(self, node: ast.expr) -> str:
        """In brackets, unless it needs none."""
        text = self._block.source(node)
        return text if isinstance(node, ATOMS) else f"({text})"

    def _instead(self, node: ast.expr, text: str, cost: float, label: str = "") -> Edit:
        return Edit(self._block, node.lineno, cost, ((*self._block.span(node), text),), label)


def _is_value(node: ast.expr, parent: ast.AST) -> bool:
    """Not a target, a function that is being called, a module, or a value that is thrown away."""
    is_owner = isinstance(parent, ast.Attribute) and parent.attr not in ("T", "argmax", "max")
    is_indexed = isinstance(parent, ast.Subscript) and parent.value is node
    is_idle = isinstance(parent, ast.Expr) or getattr(parent, "func", None) is node
    is_stored = isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
    is_computed = isinstance(node, (*ATOMS, ast.BinOp, ast.UnaryOp))
    return is_computed and not (is_owner or is_indexed or is_idle or is_stored)
