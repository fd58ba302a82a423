"""A small change to one top-level statement, and the source text that it is made in."""

import ast
import difflib
import itertools
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from autograder.engine.place import Place

#: Where a piece of text starts and ends, and what takes its place.
Splice = tuple[int, int, str]


#: The label of an edit that takes a line away, without mending it.
LEFT_OUT = "left out"


@dataclass(frozen=True, eq=False)
class Block:
    """Whole lines of one cell, usually a function. Its own lines are counted from 1."""

    cell: str
    #: For each of its lines, the line of the student's that it is, or stands beside.
    origins: tuple[int, ...]
    text: str
    #: The student's lines that edits have changed.
    edited: frozenset[int] = frozenset()

    def place(self, line: int) -> Place:
        return Place.of(self.cell, self.origins[min(line, len(self.origins)) - 1])

    def line_at(self, place: Place) -> int:
        """Its own number for a line of the student's; 0 if it does not hold that."""
        holds = place.cell == self.cell and place.line in self.origins
        return len(self.origins) - self.origins[::-1].index(place.line) if holds else 0

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def tree(self) -> ast.Module:
        return ast.parse(self.text)

    @cached_property
    def nodes(self) -> list[ast.AST]:
        return list(ast.walk(self.tree))

    @cached_property
    def parents(self) -> dict[ast.AST, ast.AST]:
        return {child: node for node in self.nodes for child in ast.iter_child_nodes(node)}

    def around(self, node: Any, *kinds: type) -> Any:
        """The node itself, or else the innermost that holds it, of one of these kinds."""
        while node and not isinstance(node, kinds):
            node = self.parents.get(node)
        return node

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *itertools.accumulate(len(line) + 1 for line in self.lines)]

    def line_start(self, line: int) -> int:
        return min(self._line_starts[line - 1], len(self.text))

    def span(self, node: ast.AST) -> tuple[int, int]:
        place = vars(node)
        start = self._offset(place["lineno"], place["col_offset"])
        return start, self._offset(place["end_lineno"], place["end_col_offset"])

    def source(self, node: ast.AST) -> str:
        start, end = self.span(node)
        return self.text[start:end]

    def _offset(self, line: int, byte: int) -> int:
        text = self.lines[line - 1]
        column = byte if text.isascii() else len(text.encode()[:byte].decode())
        return self._line_starts[line - 1] + column


@dataclass(frozen=True)
class Edit:
    block: Block
    #: The line of the block to tell the student about.
    line: int
    #: How unlikely a slip it undoes. Edits are tried from the lowest cost up.
    cost: float
    splices: tuple[Splice, ...]
    #: Edits with the same label undo the same slip, which may have been made more than once.
    label: str = ""
    #: Whether it holds any of the solution's text, and whether it moves lines about.
    is_borrowed: bool = False
    moves: bool = False
    #: Whether the text alone shows that what it changes is a fault.
    is_sure: bool = False
    #: What to tell the student, if the error's own hint would not help.
    hint: str = ""
    #: Further lines of the block to tell the student about.
    others: tuple[int, ...] = ()

    @property
    def place(self) -> Place:
        return self.block.place(self.line)

    @property
    def old_and_new(self) -> tuple[str, str]:
        start, end, new = self.splices[0]
        return self.block.text[start:end], new

    @cached_property
    def text(self) -> str:
        text = self.block.text
        for start, end, new in sorted(self.splices, key=lambda splice: splice[:2], reverse=True):
            text = text[:start] + new + text[end:]
        return text

    @property
    def diff(self) -> str:
        lines = difflib.unified_diff(self.block.lines, self.text.split("\n"), n=0, lineterm="")
        changes = [line for line in list(lines)[2:] if line[0] in "+-"]
        code = textwrap.dedent("\n".join(change[1:] for change in changes)).split("\n")
        return "\n".join(f"{c[0]} {line}" for c, line in zip(changes, code, strict=False))[:2000]

    @cached_property
    def result(self) -> Block:
        old, new = self.block, self.text.split("\n")
        origins: list[int] = []
        edited = set(old.edited)
        if len(new) == len(old.lines) and not self.moves:
            edited |= {n for n, a, b in zip(old.origins, old.lines, new, strict=True) if a != b}
            return Block(old.cell, old.origins, self.text, frozenset(edited))
        matcher = difflib.SequenceMatcher(None, old.lines, new, autojunk=False)
        for change, first, last, new_first, new_last in matcher.get_opcodes():
            is_kept = change == "equal"
            origins += (
                old.origins[first:last] if is_kept else [self.place.line] * (new_last - new_first)
            )
        return Block(old.cell, tuple(origins), self.text, frozenset({*edited, self.place.line}))


def walk(node: ast.AST) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Each node with its parent, without annotations, docstrings and the insides of f-strings."""
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and name not in ("annotation", "returns"):
                if is_idle(child):
                    continue
                yield child, node
                if not isinstance(child, ast.JoinedStr):
                    yield from walk(child)


def is_idle(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
