"""A student's code for one problem, as submitted or with some edits made."""

import ast
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from autograder.engine.diagnosis.edits.block import Block, Edit
from autograder.engine.place import Place
from autograder.engine.sandbox.session import Program
from autograder.engine.sandbox.source.names import (
    bound,
    first_line,
    globals_read,
    names_from_modules,
    names_in,
)
from autograder.engine.sandbox.source.pieces import Piece, parse, read

MAX_BLOCK_LINES = 250
MAX_BLOCK_NODES = 2500
MAX_BLOCKS = 24


@dataclass(frozen=True)
class Definition:
    name: str
    block: Block
    #: The global names that it may read.
    reads: frozenset[str]
    is_readable: bool

    @classmethod
    def of(cls, name: str, block: Block) -> "Definition":
        try:
            code = compile(ast.Module(parse(block.text), []), "", "exec")
        except SyntaxError:
            return cls(name, block, frozenset(re.findall(r"\w+", block.text)), is_readable=False)
        return cls(name, block, frozenset(globals_read(code, at_top_level=True)), is_readable=True)

    @property
    def is_an_assignment(self) -> bool:
        return bool(re.match(r"\w+\s*=", self.block.text))

    def with_block(self, block: Block) -> "Definition":
        return replace(self, block=block) if self.is_readable else Definition.of(self.name, block)


@dataclass(frozen=True, eq=False)
class Variant:
    #: The file's top-level definitions, in order.
    definitions: tuple[Definition, ...]
    whole_file: str
    #: What it imports from the student's own modules, which are never edited.
    from_modules: frozenset[str]
    #: The names of this problem's functions, and of the other problems'.
    own: frozenset[str] = frozenset()
    others: frozenset[str] = frozenset()
    #: Whether it holds any of the solution's text.
    is_borrowed: bool = False
    #: Code that defines functions of the solution's, in place of the student's.
    loan: str = ""

    def for_problem(self, own: Collection[str], graded: Collection[str]) -> "Variant":
        return replace(self, own=frozenset(own), others=frozenset(graded) - {*own})

    @cached_property
    def blocks(self) -> list[Block]:
        """Those that the problem's functions use, whether or not Python can read them."""
        return [each.block for each in self._used_by(self.own, never=self.others)][-MAX_BLOCKS:]

    @cached_property
    def readable(self) -> list[Block]:
        return [d.block for d in self.definitions if d.is_readable and d.block in self.blocks]

    @cached_property
    def shared(self) -> list[Block]:
        """The helpers that other problems use too, which are the last to be suspected."""
        return [each.block for each in self._used_by(self.others, never=self.own)]

    @property
    def for_worker(self) -> list[Any]:
        blocks = [
            [b.cell, " ".join(map(str, b.origins)), b.text, bool(b.edited)] for b in self.readable
        ]
        return [["a lent function", "1", self.loan, True], *blocks] if self.loan else blocks

    @cached_property
    def top_level(self) -> dict[str, str]:
        """For each name that it imports, or sets to a constant, an expression on its own."""
        found = {}
        for node in ast.parse(self.whole_file).body:
            for alias in getattr(node, "names", []) if not isinstance(node, ast.Global) else ():
                name = (alias.asname or alias.name).partition(".")[0]
                if isinstance(node, ast.ImportFrom):
                    found[name] = f"__import__('{node.module}', fromlist='_').{alias.name}"
                else:
                    fromlist = "_" if alias.asname else ""  # With none, Python gives the package.
                    found[name] = f"__import__('{alias.name}', fromlist='{fromlist}')"
            if isinstance(node, ast.Assign) and not names_in(node.value):
                found |= dict.fromkeys(bound(node), f"({ast.unparse(node.value)})")
        return found

    @property
    def calls(self) -> set[str]:
        """The other problems' functions that it uses, directly or through one of them."""
        used = self._used_by(self.own, never=frozenset())
        return {each.name for each in used} & self.others

    def with_lent(self, solution: "Variant", names: Sequence[str]) -> "Variant":
        """The solution's functions live in a module of their own, with only what they need."""
        needed = solution._used_by(frozenset(names), never=self.own)
        lines = [f"{name} = {value}" for name, value in solution.top_level.items()]
        source = "\n".join([*lines, *(each.block.text for each in needed)])
        run = f"(lambda home: exec({source!r}, home) or home)({{}})"
        loan = f"{', '.join(names)}, = map({run}.get, {list(names)!r})"
        return replace(self, loan=loan, is_borrowed=True)

    def edited(self, edit: Edit) -> "Variant":
        definitions = tuple(
            each.with_block(edit.result) if each.block is edit.block else each
            for each in self.definitions
        )
        is_borrowed = self.is_borrowed or edit.is_borrowed
        return replace(self, definitions=definitions, is_borrowed=is_borrowed)

    def _used_by(self, functions: frozenset[str], never: frozenset[str]) -> list[Definition]:
        names = set(functions)
        while True:
            used = [each for each in self.definitions if each.name in names]
            if not (more := {name for each in used for name in each.reads} - names - never):
                return [d for n, d in enumerate(used) if not _is_replaced(d, used[n + 1 :])]
            names |= more


def as_submitted(
    program: Program, graded: Sequence[str], unused: Collection[Place] = ()
) -> Variant:
    """`unused` holds the places of definitions that the worker passed over."""
    cells = {n: read(text, graded) for n, text in program.cells}
    definitions = []
    for cell, (text, pieces) in cells.items():
        lines = text.split("\n")
        for name, first, last in _definitions(pieces, graded):
            block = Block(cell, tuple(range(first, last + 1)), "\n".join(lines[first - 1 : last]))
            if Place.of(cell, first) not in unused:
                definitions.append(Definition.of(name, block))
    nodes = (node for _, pieces in cells.values() for piece in pieces for node in piece.body)
    imported = frozenset(name for node in nodes for name in names_from_modules(node, program.files))
    return Variant(tuple(definitions), "\n".join(text for text, _ in cells.values()), imported)


def _definitions(pieces: list[Piece], graded: Sequence[str]) -> list[tuple[str, int, int]]:
    """The name, and the first and last line, of each statement that is safe to run again."""
    found: list[tuple[str, int, int]] = []
    function = None
    for index, piece in enumerate(pieces):
        if piece.error and (piece.defines or function):
            # A line that lost its indent ends its function early, and is then a stray piece.
            name, first = (piece.defines, piece.first) if piece.defines else found.pop()[:2]
            strays = itertools.takewhile(_is_stray, pieces[index + 1 :])
            last, function = max(each.last for each in (piece, *strays)), None
            if last - first < MAX_BLOCK_LINES:
                found.append((name, first, last))
        for node in piece.body:
            name, function = _defined_by(node, graded), None
            if name and not node.col_offset and len(list(ast.walk(node))) <= MAX_BLOCK_NODES:
                found.append((name, first_line(node), node.end_lineno or node.lineno))
                function = node if isinstance(node, ast.FunctionDef) else None
    return found


def _is_replaced(definition: Definition, later: list[Definition]) -> bool:
    """By a later one of its name, with no `old = newton` in between."""
    for other in later:
        if other.name == definition.name:
            return not (other.is_an_assignment and definition.name in other.reads)
        if other.is_an_assignment and definition.name in other.reads:
            return False
    return False


def _defined_by(node: ast.stmt, graded: Sequence[str]) -> str:
    match node:
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return name
        case ast.Assign([ast.Name(name)], value) if name in graded or not any(_calls(value)):
            return name
    return ""


def _calls(node: ast.AST) -> Iterator[ast.Call]:
    if isinstance(node, ast.Call):
        yield node
    elif not isinstance(node, ast.Lambda):
        yield from (call for child in ast.iter_child_nodes(node) for call in _calls(child))


def _is_stray(piece: Piece) -> bool:
    return bool(piece.error) and not piece.defines
