"""Edits that drop, add, move or change whole statements."""

import ast
import functools
import itertools
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from autograder.engine.diagnosis.edits.block import Block, Edit, Splice, is_idle, walk
from autograder.engine.diagnosis.edits.operators import SYMBOLS
from autograder.engine.diagnosis.edits.scope import Scope, read_in, stored_in

#: A move is of at most so many statements, or by at most so many lines.
MOST_MOVED = 5


@dataclass(frozen=True)
class Gap:
    """A place for a statement: before this line, with this indent."""

    line: int
    indent: str
    #: The last line of code above it, and the first below.
    above: int
    below: int
    #: The function that holds it, and the loops in that, the innermost last.
    function: Any
    loops: tuple[Any, ...]
    is_last: bool

    @property
    def depth(self) -> int:
        return len(self.loops)


class Statements:
    def __init__(self, block: Block, scope: Scope) -> None:
        self._block, self._scope = block, scope
        self._gaps = gaps_in(block)

    def edits(self, lines: set[int]) -> Iterator[Edit]:
        statements = [
            (node, parent)
            for node, parent in walk(self._block.tree)
            if isinstance(node, ast.stmt) and not isinstance(parent, ast.Module)
        ]
        for node, parent in (pair for pair in statements if pair[0].lineno in lines):
            yield from self._changed(node)
            if _owns_its_lines(self._block, node):
                yield from self._moved(node, parent)
        yield from self._added([node for node, _ in statements], lines)

    def _changed(self, node: ast.stmt) -> Iterator[Edit]:
        block, text = self._block, self._block.source(node)
        start, end = block.span(node)

        def instead(new: str, cost: float) -> Edit:
            return Edit(block, node.lineno, cost, ((start, end, new),))

        match node:
            case ast.Assign([target], value) | ast.AugAssign(target, _, value):
                left, right = block.source(target), block.source(value)
                own = SYMBOLS.get(type(getattr(node, "op", None)), "")
                for sign in {"": ["+="], "+": ["-=", "="], "-": ["+=", "="]}.get(own, ["="]):
                    yield instead(f"{left} {sign} ({right})", 2 if "=" in (sign, f"{own}=") else 1)
                if own:  # The same, without changing the array in place.
                    yield instead(f"{left} = {left} {own} ({right})", 1.5)
                if right.startswith(f"{left}.") and isinstance(value, ast.Call):  # It gives None.
                    yield instead(right, 1.5)
            case ast.Expr(ast.Compare(ops=[ast.Eq()])):
                yield instead(text.replace("==", "=", 1), 0.5)
            case ast.Expr(ast.Call(ast.Name("print"))):
                yield instead(text.replace("print", "return ", 1), 1.5)
            case ast.Expr(ast.Call(args=[ast.Name() | ast.Attribute() as first, *_])):
                yield instead(f"{block.source(first)} = {text}", 0.5)  # As for np.append.
                yield instead(f"return {text}", 3)
            case ast.Expr():
                yield instead(f"return {text}", 3)

    def _moved(self, node: ast.stmt, parent: ast.AST) -> Iterator[Edit]:
        """The statement alone, or with those that follow it when only their indent changes."""
        block, first = self._block, node.lineno
        body = next(v for _, v in ast.iter_fields(parent) if isinstance(v, list) and node in v)
        indent, above = _indent(block, node), _code_above(block, first)
        # A loop whose body ends in a return makes only one pass.
        ends_a_loop = isinstance(node, ast.Return) and isinstance(parent, ast.For | ast.While)
        for count, statement in enumerate(body[body.index(node) :][:MOST_MOVED]):
            last = statement.end_lineno or statement.lineno
            text = textwrap.dedent("\n".join(block.lines[first - 1 : last]))
            left_behind = f"{indent}pass\n" if count + 1 == len(body) else ""
            removal = (block.line_start(first), block.line_start(last + 1), left_behind)
            for gap in (gap for gap in self._gaps if not first < gap.line <= last):
                is_beside = gap.line == last + 1 or gap.above == above
                is_sure = ends_a_loop and is_beside and gap.indent == _indent(block, parent)
                if is_beside and gap.indent != indent:
                    cost = 0 if is_sure else 1.5 + 0.4 * count
                elif count == 0 and _is_hoisted(node, parent, gap):
                    cost = 1.3
                elif count == 0 and not is_beside and abs(gap.line - first) <= MOST_MOVED:
                    cost = 1.6 + 0.4 * abs(gap.line - first) + (gap.indent != indent)
                else:
                    continue
                splices = (removal, _insertion(block, gap, text))
                yield Edit(block, first, cost, splices, moves=True, is_sure=is_sure)

    def _added(self, statements: list[ast.stmt], lines: set[int]) -> Iterator[Edit]:
        assignments = {
            self._block.source(node): node
            for node in statements
            if isinstance(node, ast.Assign) and node.lineno == node.end_lineno
        }
        for gap in (gap for gap in self._gaps if gap.above in lines):
            if gap.loops:
                for text, cost in self._updates(gap.loops[-1], assignments):
                    is_at_an_end = gap.is_last or gap.above == gap.loops[-1].lineno
                    if is_at_an_end or cost < 3.6:
                        edit = inserted(self._block, gap, text, cost + 2 * (not is_at_an_end))
                        copied = assignments.get(text)
                        yield replace(edit, others=(copied.lineno,)) if copied else edit
            elif gap.is_last:
                for name in self._scope.assigned:
                    yield inserted(self._block, gap, f"return {name}", 3)

    def _updates(
        self, loop: ast.AST, assignments: dict[str, ast.Assign]
    ) -> Iterator[tuple[str, float]]:
        """What a loop may have forgotten. Likeliest is a variable that it reads and never sets."""
        scope, moving = self._scope, stored_in(loop)
        stale = set(read_in(loop)) & {*scope.assigned, *scope.parameters} - set(moving)
        for text, node in assignments.items():
            is_stale = stale & set(stored_in(node)) and set(moving) & set(read_in(node))
            is_a_reset = set(stored_in(node)) <= set(moving) and not read_in(node)
            yield text, 1 if is_stale else 2 if is_a_reset else 3.5
        for name in scope.assigned:
            if scope.may_be(name, "count"):
                yield f"{name} += 1", 4.5 if name in moving else 2
        for old, new in itertools.product([*scope.assigned, *scope.parameters], moving):
            if old != new and scope.are_of_a_sort(old, new):
                cost = 3.0 if scope.are_related(old, new) else 5.0
                if old in stale:
                    cost -= 0.5 if old in scope.parameters else 2
                yield f"{old} = {new}", cost


def _is_hoisted(node: ast.stmt, loop: ast.AST, gap: Gap) -> bool:
    """A starting value that is set afresh in each pass, moved to just before its loop."""
    is_before = isinstance(loop, ast.For | ast.While) and gap.line == loop.lineno
    reads = {*read_in(node)} & {*stored_in(node)}
    return is_before and isinstance(node, ast.Assign) and not reads


@functools.lru_cache(maxsize=32)
def gaps_in(block: Block) -> list[Gap]:
    return [gap for top in block.tree.body for gap in _gaps_in(block, top, top, ())]


def inserted(block: Block, gap: Gap, text: str, cost: float, *, is_borrowed: bool = False) -> Edit:
    splices, others = (_insertion(block, gap, text),), () if gap.is_last else (gap.below,)
    return Edit(block, gap.above, cost, splices, is_borrowed=is_borrowed, others=others)


def _gaps_in(
    block: Block, parent: ast.AST, function: ast.AST, loops: tuple[ast.AST, ...]
) -> Iterator[Gap]:
    if isinstance(parent, ast.FunctionDef):
        function, loops = parent, ()
    elif isinstance(parent, ast.For | ast.While):
        loops += (parent,)
    for part in ("body", "orelse", "handlers", "finalbody"):
        body = getattr(parent, part, [])
        for node in body if isinstance(body, list) else []:
            yield from _gaps_in(block, node, function, loops)
            if isinstance(node, ast.stmt) and _owns_its_lines(block, node):
                indent, end = _indent(block, node), node.end_lineno or node.lineno
                if node is body[0] and not is_idle(node):
                    above = _code_above(block, node.lineno)
                    yield Gap(
                        node.lineno, indent, above, node.lineno, function, loops, is_last=False
                    )
                below = min((n.lineno for n in body if n.lineno > end), default=end)
                yield Gap(end + 1, indent, end, below, function, loops, is_last=node is body[-1])


def _insertion(block: Block, gap: Gap, statement: str) -> Splice:
    at, text = block.line_start(gap.line), textwrap.indent(statement, gap.indent)
    return (at, at, f"\n{text}") if gap.line > len(block.lines) else (at, at, f"{text}\n")


def _owns_its_lines(block: Block, node: ast.stmt) -> bool:
    after = block.text[block.span(node)[1] :].partition("\n")[0]
    is_alone = not _indent(block, node).strip() and not after.partition("#")[0].strip()
    return is_alone and not block.source(node).startswith("elif")


def _indent(block: Block, node: Any) -> str:
    return block.text[block.line_start(node.lineno) : block.span(node)[0]]


def _code_above(block: Block, line: int) -> int:
    above = enumerate(block.lines[: line - 1], 1)
    return max((n for n, text in above if text.partition("#")[0].strip()), default=1)
