"""A small change to one top-level statement, and the source text that it is made in."""

import ast
import difflib
import enum
import itertools
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from autograder.sandbox.session import Program

#: Where a piece of text starts and ends, and what takes its place.
Splice = tuple[int, int, str]


class Kind(str, enum.Enum):
    """What the student is told about an edit. Each completes "Look at ..."."""

    SIGN = "the signs"
    OPERATOR = "the operators"
    COMPARISON = "the condition"
    PRODUCT = "its products: their kind, their order and their transposes"
    NAME = "the names"
    IMPORT = "whether each name has been imported"
    FUNCTION = "which functions are called, and how"
    VALUE = "the numbers, indices and other fixed values"
    BRACKETS = "the brackets"
    ORDER = "the order of the operands or arguments"
    MISSING = "what it leaves out"
    EXTRA = "what it should not do"
    PLACE = "where it stands, and how far it is indented"
    STATEMENT = "whether a statement is missing near it"
    SYNTAX = "its syntax"


#: Edits that add or move a whole statement, and so may do harm of their own.
STRUCTURAL = (Kind.PLACE, Kind.STATEMENT)


@dataclass(frozen=True, eq=False)
class Block:
    """Whole lines of one cell, usually a function. Its own lines are counted from 1."""

    cell: str
    first: int
    text: str

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def tree(self) -> ast.Module:
        return ast.parse(self.text)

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
        return self._line_starts[line - 1] + len(self.lines[line - 1].encode()[:byte].decode())


@dataclass(frozen=True)
class Edit:
    block: Block
    #: The line of the block to tell the student about.
    line: int
    kind: Kind
    #: How unlikely a slip it undoes. Edits are tried from the lowest cost up.
    cost: float
    splices: tuple[Splice, ...]
    #: Edits with the same label undo the same slip, which may have been made more than once.
    label: str = ""

    @property
    def line_in_cell(self) -> int:
        return self.block.first + self.line - 1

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

    def applied_to(self, program: Program) -> Program:
        def mended(cell: str) -> str:
            lines, first = cell.split("\n"), self.block.first - 1
            lines[first : first + len(self.block.lines)] = [self.text]
            return "\n".join(lines)

        cells = [(n, mended(text) if n == self.block.cell else text) for n, text in program.cells]
        return replace(program, cells=cells)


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
