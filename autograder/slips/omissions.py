"""Edits that supply what a value lacks: a sign, a square, a factor or a term."""

import ast
from collections.abc import Iterator

from autograder.slips.edits import Block, walk
from autograder.slips.scope import ARRAYS, NUMBERS, Scope, read_in

NUMERIC = (*NUMBERS, *ARRAYS)
#: What a value may lack, the cost of that, and the sorts of value that it suits.
WRAPPERS = (
    ("(-{x})", 3, NUMERIC),
    ("{x}.T", 2.5, ("matrix",)),
    ("({x} ** 2)", 3, ("number", "vector")),
    ("{np}.abs({x})", 3.5, ("number", "vector")),
    ("({x} - 1)", 3.5, ("count",)),
    ("({x} + 1)", 3.5, ("count",)),
    ("max(0, {x})", 4, ("number",)),
    ("(1 - {x})", 6, ("number", "vector")),
    ("({x} / 2)", 4.5, NUMERIC),
    ("(2 * {x})", 5.5, NUMERIC),
    ("(1 / {x})", 5, ("number", "vector")),
    ("{np}.sqrt({x})", 4.5, ("number", "vector")),
    ("{np}.diag({x})", 5, ARRAYS),
    ("{np}.linalg.norm({x})", 5.5, ("vector",)),
    ("{np}.max({np}.abs({x}))", 5.5, ("vector",)),
    ("len({x})", 5, (*ARRAYS, "other")),
    ("{x}[:, None]", 5.5, ("vector",)),
    ("list({x})[::-1]", 4, ("other",)),
)
#: Added to the cost for a value whose sort is not known, and for the whole value of a statement.
UNKNOWN_SORT, WHOLE_VALUE = 0.5, -0.5
#: The new text, and the cost.
Completion = tuple[str, float]


class Omissions:
    def __init__(self, block: Block, scope: Scope) -> None:
        self._scope = scope
        sums = (node for node, _ in walk(block.tree) if _is_sum(node))
        #: Such as `x + t * p`, with the names that each reads.
        self._sums = {block.source(node): read_in(node) for node in sums}

    def completions(self, node: ast.expr, parent: ast.AST, text: str) -> Iterator[Completion]:
        if getattr(parent, "test", None) is node:
            yield f"not {text}", 3
        if getattr(parent, "iter", None) is node:
            for function in ("range", "reversed", "enumerate"):
                yield f"{function}({text})", 3
            yield f"{text}.items()", 2
            yield f"list({text})[::-1]", 3.5
        if isinstance(node, ast.Compare | ast.BoolOp | ast.Constant | ast.Tuple | ast.Lambda):
            return
        name = _name_of(node, parent)
        is_an_array = self._scope.sorts.get(name) in ARRAYS
        if isinstance(parent, ast.Assign) and is_an_array and not isinstance(node, ast.BinOp):
            yield f"{self._scope.numpy}.array({text}, dtype=float)", 2
        is_a_bound = getattr(getattr(parent, "func", None), "id", "") == "range"
        if is_a_bound or isinstance(parent, ast.Slice) or node is getattr(parent, "slice", None):
            cost = 1.2 if is_a_bound else 1.8
            yield from ((f"({text} - 1)", cost), (f"({text} + 1)", cost))
            counts = (n for n in self._scope.variables if self._scope.sorts.get(n) == "count")
            yield from ((f"({text} {sign} {n})", 4) for n in counts for sign in "+-")
            return
        if isinstance(parent, ast.Subscript):
            return
        extra = WHOLE_VALUE if isinstance(parent, ast.stmt) else 0
        extra += 0 if name in self._scope.sorts else UNKNOWN_SORT
        is_greatest = "max" in getattr(parent, "attr", "") or _calls_max(parent)
        if is_greatest or (isinstance(parent, ast.Compare) and node is parent.left):
            yield f"{self._scope.numpy}.abs({text})", 0.8 if is_greatest else 1.2
        for template, cost, sorts in WRAPPERS:
            is_by_luck = template == "(-{x})" and isinstance(parent, ast.Compare)  # As for -tol.
            if self._scope.may_be(name, *sorts) and not is_by_luck:
                yield template.format(x=text, np=self._scope.numpy), cost + extra
        if isinstance(parent, ast.BinOp | ast.UnaryOp | ast.Assign | ast.AugAssign | ast.Call):
            for form, cost in self._with_another_variable(name, text):
                yield f"({form})", cost + 2 * extra
        for other in self._scope.unread:
            if self._scope.sorts.get(other) == "function":
                yield f"{other}({text})", 2.5
        if isinstance(parent, ast.Call):  # As f(x) for f(x + t * p).
            for whole, parts in self._sums.items():
                if parts[:1] == [name] and len(parts) <= 3:
                    yield f"({whole})", 1.5
            if getattr(parent.func, "id", "") == "zip":
                yield f"list({text})[::-1]", 2

    def _with_another_variable(self, name: str, text: str) -> Iterator[tuple[str, float]]:
        scope = self._scope
        if not scope.may_be(name, *NUMERIC):
            return
        for other in scope.variables:
            cost = 3.0 if other in scope.unread else 4.5 if other in scope.sorts else 6.5
            if scope.may_be(other, "number"):
                yield from ((f"{other} * {text}", cost), (f"{text} / {other}", cost + 0.7))
            if scope.may_be(other, *ARRAYS) and scope.may_be(name, *ARRAYS):
                cost_of_product = cost if scope.may_be(other, "matrix") else cost + 1.5
                yield f"{other} @ {text}", cost_of_product
                yield f"{text} @ {other}", cost_of_product + 1
                yield f"{other} * {text}", cost + 2
            if other != name and scope.may_be(other, *NUMERIC) and scope.are_of_a_sort(name, other):
                cost += -0.5 if scope.sorts.get(other) == "count" else 0.5
                yield from ((f"{text} - {other}", cost), (f"{other} + {text}", cost))


def _name_of(node: ast.expr, parent: ast.AST) -> str:
    """The variable that holds this value, if there is one."""
    match node, parent:
        case (ast.Name(name), _) | (_, ast.Assign([ast.Name(name)])):
            return name
    return ""


def _calls_max(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and ast.unparse(node.func).endswith("max")


def _is_sum(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
