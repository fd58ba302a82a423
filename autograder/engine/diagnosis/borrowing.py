"""Edits that put a part of the solution, in the student's names, in place of a part of theirs."""

import ast
import functools
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from autograder.engine.diagnosis.edits.block import Block, Edit, is_idle
from autograder.engine.diagnosis.edits.statements import gaps_in, inserted
from autograder.engine.diagnosis.pairing import Pairing
from autograder.engine.diagnosis.recording import GROWING, Recording, variable_of
from autograder.engine.place import Place

VALUE, RESULT, TEST, ITERABLE = "value", "result", "test", "iterable"
#: Without brackets and the names of modules, in which equal code often differs.
TOKEN = re.compile(r"[\w.]*\d|\w+(?![\w.'])|[^\w\s().']")
OURS_ALONE = re.compile(r"__import__\(.*?\)")
#: The cost of a part that the student's code has already, and of a line that is such a part.
IS_THERE = 2.0


@dataclass(frozen=True)
class Part:
    """An expression that a statement keeps, returns, tests or loops over."""

    node: Any
    role: str
    block: Block

    @functools.cached_property
    def statement(self) -> Any:
        return self.block.around(self.node, ast.stmt)

    @functools.cached_property
    def function(self) -> Any:
        return self.block.around(self.node, ast.FunctionDef) or self.block.tree

    @functools.cached_property
    def depth(self) -> int:
        return _depth(self.block, self.statement)

    @functools.cached_property
    def plain_text(self) -> str:
        return _plainly(ast.unparse(self.node))

    @property
    def target(self) -> Any:
        """What it is kept in."""
        match self.statement:
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if self.node in values:
                return dict(zip(values, targets, strict=False)).get(self.node)
            case ast.Assign([target, *_], value) | ast.AugAssign(target, _, value):
                return target if value is self.node else None
            case ast.Expr(ast.Call(ast.Attribute(target)) as call) if call is not self.node:
                return target
        return None


class Borrower:
    def __init__(
        self, theirs: Recording, ours: Recording, lacking: list[Any], top_level: Mapping[str, str]
    ) -> None:
        """`lacking` has the solution's nodes, in order, whose numbers the student lacks."""
        self._theirs, self._ours, self._lacking = theirs, ours, lacking
        self._read = Pairing(theirs, ours, top_level).readings
        self._sites = [site for block in theirs.blocks for site in _parts(block)]
        self._parts = [part for block in ours.blocks for part in _parts(block)]
        statements = {node: part.statement for part in self._parts for node in ast.walk(part.node)}
        self._turns = list(dict.fromkeys(statements[n] for n in lacking if n in statements))
        pairs = [(s, p) for s in self._sites for p in self._parts if self._are_the_same(s, p)]
        self._matched = {each for pair in pairs for each in pair}
        # The more of the code that is the solution's already, the likelier a fault in the rest.
        matched = sum(part in self._matched for part in self._parts)
        self._likeness = matched / max(len(self._parts), 1)

    def replacements(self, suspects: Mapping[Place, float]) -> list[Edit]:
        sites = [site for site in self._sites if site.block.place(site.node.lineno) in suspects]
        pairs = ((site, part) for site in sites for part in self._parts if site.role == part.role)
        return [edit for pair in pairs for edit in self._replacing(*pair)]

    def _are_the_same(self, site: Part, part: Part) -> bool:
        texts = self._read(part.node, part.block, site.function) if site.role == part.role else []
        is_alike = texts and _plainly(texts[0]) == site.plain_text
        is_alike = is_alike and _sign_of(site.statement) == _sign_of(part.statement)
        return bool(is_alike) and self._keep_alike(site, part) and site.depth == part.depth

    def _keep_alike(self, site: Part, part: Part) -> bool:
        if not (site.target and part.target):
            return not (site.target or part.target)
        texts = self._read(part.target, part.block, site.function)
        return any(text.partition("[")[0] == variable_of(site.target) for text in texts)

    def _cost_of(self, part: Part) -> float:
        """The solution's first statement to give what the student lacks is the likeliest."""
        cost = 1.0 if part.role != VALUE or not self._turns else 1.4
        if part.statement in self._turns:
            cost = min(cost, 0.3 * self._turns.index(part.statement))
        return cost + (IS_THERE if part in self._matched else -2 * self._likeness**3)

    def _replacing(self, site: Part, part: Part) -> Iterator[Edit]:
        cost = self._cost_of(part) + IS_THERE * (site in self._matched)
        keep_alike = self._keep_alike(site, part)
        only_one_loops = bool(site.depth) != bool(part.depth)
        cost += (0 if keep_alike else 0.7) + (1.2 if only_one_loops else 0)
        # A variable of the student's own may hold only a piece of the solution's formula.
        is_first = part.statement in self._turns[:2] and not (site.target and keep_alike)
        inner = [n for n in self._lacking if is_first and _is_computed_in(n, part)][:4]
        for node in (part.node, *inner) if cost < 2 * IS_THERE else ():
            shapes = {self._theirs.shapes.get(site.node), self._ours.shapes.get(node)}
            extra = cost + 0.9 * (node is not part.node) + (len(shapes - {None}) > 1)
            for rank, text in enumerate(self._read(node, part.block, site.function)):
                unlike = 1.5 - 2.5 * _likeness(site.block.source(site.node), text)
                for old, new, more in self._forms(site, part, node, text):
                    splices, total = ((*site.block.span(old), new),), extra + unlike + more
                    others = (old.lineno, old.body[-1].lineno) if isinstance(old, ast.For) else ()
                    yield Edit(
                        site.block,
                        site.node.lineno,
                        total + 0.7 * rank,
                        splices,
                        is_borrowed=True,
                        others=others,
                    )

    def _forms(
        self, site: Part, part: Part, node: ast.AST, text: str
    ) -> Iterator[tuple[Any, str, float]]:
        """What to replace, by what, and at what further cost."""
        theirs, ours = site.statement, part.statement
        are_kept = node is part.node and all(
            each.target and not isinstance(each.statement, ast.Expr) for each in (site, part)
        )
        if site.role == TEST:
            is_reversed = isinstance(theirs, ast.While) != isinstance(ours, ast.While)
            yield site.node, f"not ({text})", 0 if is_reversed else 1
            yield site.node, f"({text})", 1 if is_reversed else 0
        elif not are_kept or site.node is not theirs.value:
            yield site.node, f"({text})", 0
        else:
            sign = _sign_of(ours)
            yield theirs, f"{site.block.source(site.target)} {sign} ({text})", 0
            if sign != _sign_of(theirs):
                yield site.node, f"({text})", 0.7
            for target in self._read(part.target, part.block, site.function)[:1]:
                if target != ast.unparse(site.target):
                    yield theirs, f"{target} {sign} ({text})", 0.5
                loop = site.block.parents[theirs]
                if site.depth > part.depth and isinstance(loop, ast.For):
                    yield loop, f"{target} {sign} ({text})", -1  # It was done entry by entry.

    def insertions(self) -> Iterator[Edit]:
        """Each of the solution's statements that is missing, at each place as deep in loops."""
        for part in self._parts:
            ours = part.statement
            if isinstance(ours, ast.Assign) and part.target and part.node is not ours.value:
                ours = ast.copy_location(ast.Assign([part.target], part.node), ours)
            is_whole = part.node is getattr(ours, "value", None) or isinstance(ours, ast.Expr)
            is_a_guard = isinstance(ours, ast.If) and not ours.orelse and part.node is ours.test
            has_an_answer = isinstance(ours, ast.Return) and self._theirs.seen.value is not None
            if part in self._matched or has_an_answer or not (is_whole or is_a_guard):
                continue
            rivals = (s for s in self._sites if s.role == part.role and s not in self._matched)
            has_a_rival = any(self._keep_alike(s, part) and s.depth >= part.depth for s in rivals)
            cost = 0.5 + self._cost_of(part) + has_a_rival
            share = _share_of(part.function, ours.lineno - 1)
            for block in self._theirs.blocks:
                for gap in (gap for gap in gaps_in(block) if gap.depth == part.depth):
                    distance = abs(share - _share_of(gap.function, gap.above))
                    for text in self._read(ours, part.block, gap.function)[:1]:
                        yield inserted(block, gap, text, cost + 3 * distance, is_borrowed=True)


def _parts(block: Block) -> Iterator[Part]:
    for node in block.nodes:
        match node:
            case ast.If(test) | ast.While(test) | ast.IfExp(test):
                yield Part(test, TEST, block)
            case ast.For(_, iterable) | ast.comprehension(_, iterable):
                yield Part(iterable, ITERABLE, block)
            case ast.Expr(ast.Call(ast.Attribute(_, name), [*_, value])) if name in GROWING:
                yield Part(value, VALUE, block)
            case ast.Assign([ast.Tuple()], ast.Tuple(items)):
                yield from (Part(item, VALUE, block) for item in items)
            case ast.Assign() | ast.AugAssign() | ast.Return() | ast.Expr() if node.value:
                is_returned = isinstance(node, ast.Return)
                items = node.value.elts if isinstance(node.value, ast.Tuple) else []
                values = [] if is_idle(node) else [node.value, *items]
                yield from (Part(each, RESULT, block) for each in values if is_returned)
                is_computed = any(_has_operations(each) for each in values)
                yield from (
                    Part(each, VALUE, block) for each in values if is_computed or not is_returned
                )


def _depth(block: Block, node: ast.AST) -> int:
    parent = block.parents.get(node)
    return isinstance(parent, ast.For | ast.While) + _depth(block, parent) if parent else 0


def _share_of(function: Any, line: int) -> float:
    """How far through the function's code the end of this line is."""
    body = [node for node in getattr(function, "body", []) if not is_idle(node)]
    if not body:
        return 0
    return max(0, line + 1 - body[0].lineno) / (body[-1].end_lineno + 1 - body[0].lineno)


def _has_operations(node: ast.AST) -> bool:
    return isinstance(node, ast.BinOp | ast.Call)


def _is_computed_in(node: ast.AST, part: Part) -> bool:
    is_inside = part.block.around(node, ast.stmt) is part.statement and node is not part.node
    return is_inside and _has_operations(node)


def _sign_of(statement: ast.stmt) -> str:
    if not isinstance(statement, ast.AugAssign):
        return "="
    return ast.unparse(ast.AugAssign(ast.Name("_"), statement.op, ast.Name("_"))).split()[1]


def _likeness(one: str, other: str) -> float:
    """The share of their pairs of neighbouring tokens that they have in common."""
    first, second = _neighbours(one), _neighbours(other)
    return 2 * (first & second).total() / (first.total() + second.total())


def tokens_in(text: str) -> tuple[str, ...]:
    return tuple(TOKEN.findall(OURS_ALONE.sub("np", text)))


def _plainly(text: str) -> str:
    """Without the names of modules."""
    return re.sub(r"\b(?:np|numpy|math)\.(?:linalg\.)?", "", OURS_ALONE.sub("np", text))


@functools.lru_cache(maxsize=1024)
def _neighbours(text: str) -> Counter[tuple[str, str]]:
    tokens = tokens_in(text)
    return Counter(zip(["", *tokens], [*tokens, ""], strict=True))
