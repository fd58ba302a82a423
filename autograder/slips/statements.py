"""Edits that drop, add, move or change whole statements."""

import ast
import itertools
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

from autograder.slips.edits import Block, Edit, Kind, Splice, is_idle, walk
from autograder.slips.operators import DROPPABLE
from autograder.slips.scope import Scope, read_in, stored_in

ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=")
KEYWORDS = {
    "break": ("continue",),
    "continue": ("break",),
    "if": ("while", "elif"),
    "while": ("if",),
    "elif": ("if",),
    "return": ("raise",),
}


@dataclass(frozen=True)
class Gap:
    """A place for a statement: before this line, with this indent."""

    line: int
    indent: str
    #: The last line of code above it.
    above: int
    #: The innermost loop that holds it.
    loop: ast.AST | None
    is_last: bool


class Statements:
    def __init__(self, block: Block, scope: Scope) -> None:
        self._block, self._scope = block, scope
        self.gaps = [gap for top in block.tree.body for gap in self._gaps_in(top, None)]

    def edits(self, lines: set[int]) -> Iterator[Edit]:
        statements = [
            (node, parent)
            for node, parent in walk(self._block.tree)
            if isinstance(node, ast.stmt) and not isinstance(parent, ast.Module)
        ]
        for node, parent in (pair for pair in statements if pair[0].lineno in lines):
            yield from self._changed(node)
            if self._owns_its_lines(node):
                yield from self._moved(node, parent)
        yield from self._added([node for node, _ in statements], lines)

    def inserted(self, gap: Gap, statement: str, cost: float) -> Edit:
        return Edit(
            self._block, gap.above, Kind.STATEMENT, cost, (self._insertion(gap, statement),)
        )

    def _changed(self, node: ast.stmt) -> Iterator[Edit]:
        block, text = self._block, self._block.source(node)
        start, end = block.span(node)

        def instead(new: str, kind: Kind, cost: float) -> Edit:
            return Edit(block, node.lineno, kind, cost, ((start, end, new),))

        if isinstance(node, DROPPABLE) or (isinstance(node, ast.If) and not node.orelse):
            yield instead("pass", Kind.EXTRA, 3.5)
        first_word = re.match(r"\w*", text)
        for other in KEYWORDS.get(first_word[0] if first_word else "", ()):
            yield instead(re.sub(r"\w+", other, text, count=1), Kind.COMPARISON, 3)
        match node:
            case ast.Assign([target], value) | ast.AugAssign(target, _, value):
                left, right = block.source(target), block.source(value)
                for sign in ASSIGNMENTS:
                    yield instead(f"{left} {sign} ({right})", Kind.OPERATOR, 2)
                    if sign != "=":  # The same, without changing the array in place.
                        yield instead(f"{left} = {left} {sign[0]} ({right})", Kind.OPERATOR, 2.1)
                yield instead(f"{left}.append({right})", Kind.OPERATOR, 4)
            case ast.Expr(ast.Compare(ops=[ast.Eq()])):
                yield instead(text.replace("==", "=", 1), Kind.OPERATOR, 0.5)
            case ast.Expr(value):
                yield instead(f"return {text}", Kind.MISSING, 3)
                yield instead(f"raise {text}", Kind.MISSING, 4)
                if isinstance(value, ast.Call) and getattr(value.func, "id", "") == "print":
                    yield instead(text.replace("print", "return ", 1), Kind.FUNCTION, 3)
                else:
                    for name in self._scope.assigned:
                        cost = 2.5 if re.search(rf"\b{name}\b", text) else 5
                        yield instead(f"{name} = {text}", Kind.MISSING, cost)

    def _moved(self, node: ast.stmt, parent: ast.AST) -> Iterator[Edit]:
        """The statement alone, or with those that follow it when only their indent changes."""
        body = next(v for _, v in ast.iter_fields(parent) if isinstance(v, list) and node in v)
        following = body[body.index(node) :]
        for count, last in enumerate(following):
            first_line, last_line = node.lineno, last.end_lineno or last.lineno
            text = textwrap.dedent("\n".join(self._block.lines[first_line - 1 : last_line]))
            start, end = self._block.line_start(first_line), self._block.line_start(last_line + 1)
            is_all = count + 1 == len(body)
            removal = (start, end, self._indent(node) + "pass\n" if is_all else "")
            for gap in self.gaps:
                if first_line < gap.line <= last_line:
                    continue
                is_beside = gap.line == last_line + 1 or gap.above == self._code_above(first_line)
                if is_beside and gap.indent != self._indent(node):
                    cost = 1.5 + 0.2 * count
                elif not is_beside and count == 0:
                    cost = min(1.5 + 0.3 * abs(gap.line - first_line), 5)
                else:
                    continue
                splices = (removal, self._insertion(gap, text))
                yield Edit(self._block, first_line, Kind.PLACE, cost, splices)

    def _added(self, statements: list[ast.stmt], lines: set[int]) -> Iterator[Edit]:
        assignments = {
            self._block.source(node): node
            for node in statements
            if isinstance(node, ast.Assign) and node.lineno == node.end_lineno
        }
        for gap in (gap for gap in self.gaps if gap.above in lines):
            if gap.loop:
                for text, cost in self._updates(gap.loop, assignments):
                    if gap.is_last or cost < 3.6:
                        yield self.inserted(gap, text, cost if gap.is_last else cost + 2)
            if gap.is_last:
                for name in self._scope.assigned:
                    yield self.inserted(gap, f"return {name}", 5 if gap.loop else 3)

    def _updates(
        self, loop: ast.AST, assignments: dict[str, ast.Assign]
    ) -> Iterator[tuple[str, float]]:
        """What a loop may have forgotten. Likeliest is a variable that it reads and never sets."""
        scope, moving = self._scope, stored_in(loop)
        stale = set(read_in(loop)) & {*scope.assigned, *scope.parameters} - set(moving)
        yield "break", 3
        for text, node in assignments.items():
            is_stale = stale & set(stored_in(node)) and set(moving) & set(read_in(node))
            yield text, 1 if is_stale else 3.5
        for name in scope.assigned:
            if scope.may_be(name, "count"):
                yield f"{name} += 1", 4.5 if name in moving else 2
        for old, new in itertools.product([*scope.assigned, *scope.parameters], moving):
            if old != new and scope.are_of_a_sort(old, new):
                cost = 3.0 if scope.are_related(old, new) else 5.0
                yield f"{old} = {new}", cost - 1 if old in stale else cost

    def _gaps_in(self, parent: ast.AST, loop: ast.AST | None) -> Iterator[Gap]:
        loop = parent if isinstance(parent, ast.For | ast.While) else loop
        for part in ("body", "orelse", "handlers", "finalbody"):
            body = getattr(parent, part, [])
            for node in body if isinstance(body, list) else []:
                yield from self._gaps_in(node, loop)
                if isinstance(node, ast.stmt) and self._owns_its_lines(node):
                    indent, end = self._indent(node), node.end_lineno or node.lineno
                    if node is body[0] and not is_idle(node):
                        above = self._code_above(node.lineno)
                        yield Gap(node.lineno, indent, above, loop, is_last=False)
                    yield Gap(end + 1, indent, end, loop, is_last=node is body[-1])

    def _insertion(self, gap: Gap, statement: str) -> Splice:
        at, text = self._block.line_start(gap.line), textwrap.indent(statement, gap.indent)
        return (at, at, f"\n{text}") if gap.line > len(self._block.lines) else (at, at, f"{text}\n")

    def _owns_its_lines(self, node: ast.stmt) -> bool:
        after = self._block.text[self._block.span(node)[1] :].partition("\n")[0]
        is_elif = self._block.source(node).startswith("elif")
        return (
            not self._indent(node).strip() and not after.partition("#")[0].strip() and not is_elif
        )

    def _indent(self, node: ast.stmt) -> str:
        return self._block.text[self._block.line_start(node.lineno) : self._block.span(node)[0]]

    def _code_above(self, line: int) -> int:
        above = self._block.lines[: line - 1]
        return max(
            (n for n, text in enumerate(above, 1) if text.partition("#")[0].strip()), default=1
        )
