"""Edits within one expression."""

import ast
import itertools
import re
from collections.abc import Iterator

from autograder.slips.edits import Block, Edit, Splice, walk
from autograder.slips.omissions import Omissions
from autograder.slips.operators import FURTHER, LIKELY, SYMBOLS
from autograder.slips.scope import NUMBERS, Scope, nearest

#: Functions and methods that are taken for one another.
FAMILIES = (
    "dot outer inner multiply matmul",
    "max min sum mean",
    "maximum minimum max",
    "argmax argmin max",
    "any all",
    "zeros ones eye",
    "zeros_like ones_like",
    "exp log log10 sqrt",
    "log log2 log10",
    "sin cos",
    "array asarray",
    "append extend",
    "pop popleft",
    "column_stack vstack hstack array",
    "triu tril",
    "eig eigh eigvalsh",
    "diag trace",
    "sorted reversed list",
    "shape size",
    "plot loglog semilogx semilogy scatter",
    "cdf pdf",
    "randint uniform",
    "rand randn",
    "linspace arange",
    "range arange",
)
CALL_WRAPPERS = (("{x}[0]", 2.5), ("{x}[1]", 3.5), ("{x}[2]", 3.5), ("{x}[-1]", 4))
#: Options that change what a library returns, or how it reads its argument.
OPTIONS = ("axis=1", "axis=0", "dtype=float")
SWITCHES = ("retall=True", "full_output=True")
ATOMS = (ast.Name, ast.Call, ast.Subscript, ast.Attribute, ast.List)


class Expressions:
    def __init__(self, block: Block, scope: Scope) -> None:
        self._block, self._scope = block, scope

    def edits(self, lines: set[int]) -> Iterator[Edit]:
        omissions = Omissions(self._block, self._scope)
        for node, parent in walk(self._block.tree):
            if not isinstance(node, ast.expr) or node.lineno not in lines:
                continue
            match node:
                case ast.BinOp():
                    yield from self._arithmetic(node)
                case ast.BoolOp(op, [left, right, *_]) | ast.Compare(left, [op], [right]):
                    yield from self._logic(node, op, left, right)
                case ast.UnaryOp(op, operand):
                    yield self._instead(node, self._text(operand), 1.2)
                case ast.Name():
                    yield from self._name(node, parent)
                case ast.Constant(value):
                    yield from self._constant(node, value)
                case ast.Attribute():
                    yield from self._attribute(node, parent)
                case ast.Subscript():
                    yield from self._subscript(node)
                case ast.Call():
                    yield from self._call(node)
                case ast.Tuple(items) | ast.List(items):
                    yield from self._sequence(node, items)
            if isinstance(parent, ast.Tuple) and isinstance(node, ast.Name | ast.Call):
                yield self._instead(node, f"{self._text(node)}[-1]", 1.4)
            if _is_value(node, parent):
                for text, cost in omissions.completions(node, parent, self._text(node)):
                    yield self._instead(node, text, cost, text)

    def _arithmetic(self, node: ast.BinOp) -> Iterator[Edit]:
        left, right, np = self._text(node.left), self._text(node.right), self._scope.numpy
        is_sum = isinstance(node.op, ast.Add | ast.Sub)
        yield from self._operators(node, node.op, node.left, node.right)
        if isinstance(node.op, ast.Mult | ast.MatMult):
            start, end = self._block.span(node)
            comma = (*self._operator_span(node.op, node.left, node.right), ",")
            splices = ((start, start, f"{np}.outer("), comma, (end, end, ")"))
            yield Edit(self._block, node.lineno, 1.5, splices, "outer")
        if not isinstance(node.op, ast.Add | ast.Mult) and not isinstance(node.right, ast.Constant):
            yield self._instead(node, f"({right} {SYMBOLS.get(type(node.op))} {left})", 1.5)
        yield self._instead(node, left, 3)
        yield self._instead(node, right, 3.5)
        if is_sum and isinstance(node.right, ast.Name):
            with_identity = f"({right} * {np}.eye(len({left})))"
            yield self._instead(node.right, with_identity, 5)

    def _logic(
        self, node: ast.expr, op: ast.AST, left: ast.expr, right: ast.expr
    ) -> Iterator[Edit]:
        yield from self._operators(node, op, left, right)
        if isinstance(node, ast.BoolOp):
            yield from (self._instead(node, self._text(v), 4) for v in node.values)

    def _operators(
        self, node: ast.expr, op: ast.AST, left: ast.expr, right: ast.expr
    ) -> Iterator[Edit]:
        span = self._operator_span(op, left, right)
        for table, cost in ((LIKELY, 1.0), (FURTHER, 2.8)):
            for other in table.get(type(op), []):
                label = f"{type(op).__name__} to {other.__name__}"
                splices = ((*span, SYMBOLS[other]),)
                is_likelier = other is ast.MatMult or isinstance(op, ast.FloorDiv)
                rarity = -1.6 if is_likelier else 2 * (other is ast.FloorDiv)
                rarity -= 3 * isinstance(op, ast.BitXor)
                yield Edit(self._block, node.lineno, cost + rarity, splices, label)

    def _operator_span(self, op: ast.AST, left: ast.expr, right: ast.expr) -> tuple[int, int]:
        start, end = self._block.span(left)[1], self._block.span(right)[0]
        between = re.sub(r"#.*", lambda found: " " * len(found[0]), self._block.text[start:end])
        found = re.search(r"[^\s()\\]+(?: +(?:not|in)\b)?", between)
        return (start + found.start(), start + found.end()) if found else (start, start)

    def _name(self, node: ast.Name, parent: ast.AST) -> Iterator[Edit]:
        is_called = getattr(parent, "func", None) is node
        for other, cost in self._scope.others(node.id, is_called=is_called):
            yield self._instead(node, other, cost, f"{node.id} to {other}")
        yield from self._relatives(node, node.id)
        if isinstance(node.ctx, ast.Load) and not is_called:
            if isinstance(parent, ast.Assign) and parent.value is node:
                is_changed = re.search(
                    rf"(?m)^ *{node.id}(\[.*\] *[-+*/]?| *[-+*/])=", self._block.text
                )
                yield self._instead(node, f"{node.id}.copy()", 0.3 if is_changed else 2.5)
            if node.id in self._scope.parameters:  # A function that was meant to be called.
                for other in self._scope.variables:
                    called = f"{node.id}({other})"
                    yield self._instead(node, called, 6, called)

    def _relatives(self, node: ast.expr, name: str) -> Iterator[Edit]:
        end = self._block.span(node)[1]
        for family in (family.split() for family in FAMILIES if name in family.split()):
            for other in (other for other in family if other != name):
                splices = ((end - len(name), end, other),)
                yield Edit(self._block, node.lineno, 1.8, splices, f"{name} to {other}")

    def _constant(self, node: ast.expr, value: object) -> Iterator[Edit]:
        others: list[object] = []
        if isinstance(value, bool):
            others = [not value]
        elif isinstance(value, int | float):
            others = [value + 1, value - 1, 0, 1, 2, -1]
            if isinstance(value, float) and 0 < abs(value) < 0.01:  # A tolerance.
                others = [0, 1 / value, value * 10, value / 10]
            elif isinstance(value, float) and value:
                others += [1 / value, value * 10, value / 10, 1 - value]
            for name in self._scope.variables:
                cost = 2.0 if name in self._scope.unread else 4.5
                if self._scope.may_be(name, *NUMBERS):
                    yield self._instead(node, name, cost, f"{value} to {name}")
        elif isinstance(value, str) and value.isidentifier():
            others = [value.lower(), *nearest(value, self._scope.words, 2)]
        for position, other in enumerate(dict.fromkeys(map(repr, others))):
            if other != repr(value):
                cost = 1.8 + 0.4 * position
                yield self._instead(node, other, cost, f"{value} to {other}")

    def _attribute(self, node: ast.Attribute, parent: ast.AST) -> Iterator[Edit]:
        yield from self._relatives(node, node.attr)
        if getattr(parent, "func", None) is not node:
            cost = 2 if node.attr == "T" else 5
            yield self._instead(node, self._text(node.value), cost, f"no {node.attr}")
            yield self._instead(node, f"{self._text(node)}()", 4, "uncalled")
            if node.attr == "shape":
                yield self._instead(node, f"{self._text(node)}[0]", 2)

    def _subscript(self, node: ast.Subscript) -> Iterator[Edit]:
        whole, index = self._text(node.value), self._block.source(node.slice)
        yield self._instead(node, whole, 3)
        yield self._instead(node, f"{whole}({index})", 5, "call")
        if isinstance(node.slice, ast.Slice):
            lower, _, upper = index.partition(":")
            for other in (f"{upper}:{lower}", f"-{upper}:", f":-{lower}", f"{lower}{upper}"):
                yield self._instead(node, f"{whole}[{other}]", 3)
        elif not isinstance(node.slice, ast.Tuple):
            yield self._instead(node, f"{whole}[:, {index}]", 2.5, "column")

    def _call(self, node: ast.Call) -> Iterator[Edit]:
        function, end = self._block.source(node.func), self._block.span(node)[1] - 1
        yield from self._sequence(node, node.args)
        for template, cost in CALL_WRAPPERS:
            yield self._instead(node, template.format(x=self._text(node)), cost, template)
        if node.args:
            first = self._text(node.args[0])
            yield self._instead(node, first, 3, f"no {function}")
            yield self._instead(node, f"{function}[{first}]", 5, "index")
            if not isinstance(node.func, ast.Attribute) and self._scope.may_be(function, *NUMBERS):
                yield self._instead(node, f"{function} * ({first})", 3, "times")
            if function.endswith("range") and len(node.args) == 1:
                yield self._instead(node, f"{function}(1, {first})", 2, "from 1")
            if isinstance(node.args[0], ast.Tuple) and node.args[0].elts:
                side = self._text(node.args[0].elts[0])
                yield self._instead(node, f"{self._scope.numpy}.eye({side})", 2)
        if isinstance(node.func, ast.Attribute):
            owner = self._text(node.func.value)
            yield self._instead(node, owner, 4)
            if node.func.attr == "dot" and len(node.args) == 1:
                outer = f"{self._scope.numpy}.outer({owner}, {first})"
                yield self._instead(node, outer, 1.5, "outer")
        yield self._instead(node, function, 4, "not called")
        for keyword in node.keywords:
            yield self._without(keyword, 3)
        is_own = function in self._scope.top_level
        unused = [name for name in self._scope.parameters if name in self._scope.unread and is_own]
        comma = ", " if node.args or node.keywords else ""
        infinity = [f"{self._scope.numpy}.inf"] if function.endswith("norm") else []
        for extra, cost in [
            *((option, 2) for option in infinity),
            *((switch, 1.5) for switch in SWITCHES if len(node.args) > 1 and node.keywords),
            *((option, 4) for option in (*OPTIONS, "0")),
            *((name, 2.5) for name in self._scope.unread),
            *([(", ".join(f"{name}={name}" for name in unused), 0.5)] if unused else []),
        ]:
            splices = ((end, end, comma + extra),)
            yield Edit(self._block, node.lineno, cost, splices, f"add {extra}")
        for position, item in enumerate(node.args):
            start, stop = self._block.span(item)
            for name in [*self._scope.variables, *self._scope.parameters]:
                splice = (start, start, f"{name}, ") if position == 0 else (stop, stop, f", {name}")
                yield Edit(self._block, node.lineno, 7, (splice,))

    def _sequence(self, node: ast.expr, items: list[ast.expr]) -> Iterator[Edit]:
        if len(items) > 6:
            return
        for a, b in itertools.combinations(items, 2):
            splices = (
                self._splice(a, self._block.source(b)),
                self._splice(b, self._block.source(a)),
            )
            yield Edit(self._block, node.lineno, 2, splices)
        for item in items if len(items) > 1 else ():
            yield self._without(item, 4)
        if isinstance(getattr(node, "ctx", None), ast.Store):
            for item in items:
                yield self._instead(item, f"{self._text(item)}, _", 2)

    def _text(self, node: ast.expr) -> str:
        """In brackets, unless it needs none."""
        text = self._block.source(node)
        return text if isinstance(node, ATOMS) else f"({text})"

    def _splice(self, node: ast.AST, text: str) -> Splice:
        return (*self._block.span(node), text)

    def _instead(self, node: ast.expr, text: str, cost: float, label: str = "") -> Edit:
        return Edit(self._block, node.lineno, cost, (self._splice(node, text),), label)

    def _without(self, item: ast.expr | ast.keyword, cost: float) -> Edit:
        start, end = self._block.span(item)
        comma = re.match(r"\s*,\s*", self._block.text[end:])
        splice = (start, end + (comma.end() if comma else 0), "")
        return Edit(self._block, item.lineno, cost, (splice,))


def _is_value(node: ast.expr, parent: ast.AST) -> bool:
    """Not a target, a function that is being called, a module, or a value that is thrown away."""
    is_owner = isinstance(parent, ast.Attribute) and parent.attr not in ("T", "argmax", "max")
    if is_owner or isinstance(parent, ast.Expr) or getattr(parent, "func", None) is node:
        return False
    is_stored = isinstance(getattr(node, "ctx", None), ast.Store | ast.Del)
    return not is_stored and not isinstance(node, ast.Slice | ast.Starred | ast.JoinedStr)
