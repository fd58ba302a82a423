"""Puts the edits in a fixed order: likely slips first, and where the evidence points."""

import ast
import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from autograder.sandbox.observation import Crash, Trace
from autograder.sandbox.session import Program
from autograder.sandbox.source.names import names_from_modules
from autograder.sandbox.source.pieces import Piece, read
from autograder.slips.brackets import bracket_edits
from autograder.slips.edits import STRUCTURAL, Block, Edit, Kind
from autograder.slips.errors import pointed_edits
from autograder.slips.expressions import Expressions
from autograder.slips.scope import Scope
from autograder.slips.statements import Statements
from autograder.slips.syntax import syntax_edits

#: A cell's name, and a line of it.
Line = tuple[str, int]
MAX_CELL_CHARACTERS = 100_000
MAX_BLOCK_LINES = 250
MAX_BLOCK_NODES = 2500
MAX_BLOCKS = 8


class Source:
    """A program, as blocks that can be edited for one problem."""

    def __init__(self, program: Program, graded: Sequence[str], left_alone: set[str]) -> None:
        cells = {n: read(t, graded) for n, t in program.cells if len(t) <= MAX_CELL_CHARACTERS}
        #: With each cell as this Python runs it, which is what the edits are made in.
        self.program = Program(
            [(name, cells[name][0] if name in cells else text) for name, text in program.cells],
            program.files,
            program.is_notebook,
        )
        self._whole = "\n".join(text for text, _ in cells.values())
        self._blocks: dict[Block, str] = {}
        self._broken: list[Block] = []
        self._reads: dict[str, set[str]] = {}
        self._from_modules: set[str] = set()
        for cell, (text, pieces) in cells.items():
            self._add(cell, text.split("\n"), pieces, left_alone)

    def pointed(self, crash: Crash | None, trace: Trace, near: list[str]) -> Iterator[Edit]:
        """The few edits that a syntax error, or the message of a crash, points to."""
        place = _place(crash)
        for block in self._broken:
            if any(_holds(block, line) for line in [*trace.lines, place]):
                yield from syntax_edits(block)
        for block in self._blocks:
            if crash and _holds(block, place):
                line = place[1] - block.first + 1
                yield from pointed_edits(block, self._scope(block, trace), line, crash, near)

    def general(self, crash: Crash | None, trace: Trace) -> list[Edit]:
        """Edits of the lines that ran, and of the constants that those read."""
        lines = trace.lines
        ran = [block for block in self._blocks if any(_holds(block, line) for line in lines)]
        words = {word for block in ran for word in re.findall(r"\w+", block.text)}
        constants = [b for b, name in self._blocks.items() if name in words and _is_constant(b)]
        suspicion = self._suspicion(_place(crash), lines)
        ranked = []
        for block in list(dict.fromkeys([*reversed(ran), *constants]))[:MAX_BLOCKS]:
            for edit in self._edits(block, trace):
                extra = suspicion.get((block.cell, edit.line_in_cell))
                # A line that did not run may be misplaced, or hold a default value.
                if extra is None and (edit.kind is Kind.PLACE or _is_heading(edit)):
                    extra = 1
                if extra is not None and not self._uses_own_module(edit):
                    ranked.append((edit.cost + extra, edit))
        return [edit for _, edit in sorted(ranked, key=lambda pair: pair[0])]

    def _uses_own_module(self, edit: Edit) -> bool:
        """A student's modules are not edited, and a slip in one must not be put on its caller."""
        line = "".join(edit.block.lines[edit.line - 1 : edit.line])
        return not self._from_modules.isdisjoint(re.findall(r"\w+(?=[(.])", line))

    def name_of(self, block: Block) -> str:
        return self._blocks.get(block, "")

    def users_of(self, name: str) -> set[str]:
        """The functions, classes and constants that read it, directly or through others."""
        users = {name}
        while more := {user for user, names in self._reads.items() if names & users} - users:
            users |= more
        return users

    def _add(self, cell: str, lines: list[str], pieces: list[Piece], left_alone: set[str]) -> None:
        def block(first: int, last: int) -> Block:
            return Block(cell, first, "\n".join(lines[first - 1 : last]).rstrip())

        function_start = 0
        for piece in pieces:
            if piece.error and piece.defines not in left_alone:
                # A line that lost its indent ends its function early, and is then a stray piece.
                first = piece.first if piece.defines else function_start or piece.first
                strays = itertools.takewhile(_is_stray, pieces[pieces.index(piece) + 1 :])
                last = max(each.last for each in (piece, *strays))
                if last - first < MAX_BLOCK_LINES:
                    self._broken.append(block(first, last))
            for node in piece.body:
                self._from_modules |= names_from_modules(node, self.program.files)
                name = _defined_by(node)
                self._reads[name] = {n.id for n in ast.walk(node) if isinstance(n, ast.Name)}
                first = min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])
                function_start = first if isinstance(node, ast.FunctionDef) else 0
                is_small = sum(1 for _ in ast.walk(node)) <= MAX_BLOCK_NODES
                if name and name not in left_alone and is_small and not node.col_offset:
                    self._blocks[block(first, node.end_lineno or first)] = name

    def _scope(self, block: Block, trace: Trace) -> Scope:
        return Scope(block, self._whole, self._blocks.values(), trace.sorts)

    def _edits(self, block: Block, trace: Trace) -> list[Edit]:
        scope = self._scope(block, trace)
        expressions = list(Expressions(block, scope).edits())
        return [
            *expressions,
            *_repeated(expressions),
            *bracket_edits(block),
            *Statements(block, scope).edits(),
        ]

    def _suspicion(self, crashed: Line, lines: Sequence[Line]) -> dict[Line, float]:
        """What each line adds to an edit's cost. The lines that first ran last add the least."""
        added = {line: 1.5 * rank / len(lines) for rank, line in enumerate(reversed(lines))}
        texts = {name: text.split("\n") for name, text in self.program.cells}
        if crashed not in added:
            return added
        used = set(re.findall(r"\w+", texts[crashed[0]][crashed[1] - 1]))
        for cell, number in added:
            text = "".join(texts.get(cell, [])[number - 1 : number])
            sets_a_used_name = "=" in text and used & set(re.findall(r"\w+", text.split("=")[0]))
            added[cell, number] += 1 if sets_a_used_name else 2.5
        return added | {crashed: 0}


def alternatives(first: Edit, edits: Iterable[Edit]) -> list[Edit]:
    """Other edits that may undo the same slip, the likeliest first."""
    # What looks misplaced or missing may be the other, or may be a stale name.
    kinds = (*STRUCTURAL, Kind.NAME) if first.kind in STRUCTURAL else (first.kind,)
    words = _changed_words(first)

    def is_alike(edit: Edit) -> bool:
        return edit.block is first.block and (edit.kind in kinds or edit.line == first.line)

    def unlikeliness(edit: Edit) -> float:
        return edit.cost + (0 if words & _changed_words(edit) else 2)

    return sorted(filter(is_alike, edits), key=unlikeliness)


def _changed_words(edit: Edit) -> set[str]:
    """The first name of each piece of text that it takes out or puts in."""
    texts = (text for a, b, new in edit.splices for text in (edit.block.text[a:b], new))
    return {word for text in texts for word in re.findall(r"\w+", text)[:1]}


def _repeated(edits: list[Edit]) -> Iterator[Edit]:
    """The same slip made more than once: in one line, in each return, or wherever it could be."""
    in_block, in_line = defaultdict(list), defaultdict(list)
    for edit in edits:
        if edit.label:
            in_block[edit.label].append(edit)
            in_line[edit.label, edit.line].append(edit)
            if edit.block.lines[edit.line - 1].lstrip().startswith("return"):
                in_block[f"return {edit.label}"].append(edit)
    groups = [(group, 1.0) for group in (*in_line.values(), *in_block.values())]
    for group in in_line.values():
        if group[0].kind is Kind.PRODUCT and len(group) <= 9:
            sizes = range(2, min(len(group), 5))
            subsets = (list(some) for n in sizes for some in itertools.combinations(group, n))
            groups += [(some, 0.5 + len(some) / 2) for some in subsets]
    for group, extra in groups:
        splices = sorted(splice for edit in group for splice in edit.splices)
        if len(group) > 1 and all(a[1] <= b[0] for a, b in itertools.pairwise(splices)):
            first = group[0]
            yield Edit(first.block, first.line, first.kind, first.cost + extra, tuple(splices))


def _place(crash: Crash | None) -> Line:
    cell, _, line = (crash.where if crash else "").rpartition(", line ")
    return cell, int(line) if line.isdecimal() else 0


def _holds(block: Block, line: Line) -> bool:
    return line[0] == block.cell and block.first <= line[1] < block.first + len(block.lines)


def _defined_by(node: ast.stmt) -> str:
    match node:
        case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Assign([ast.Name(name)]):
            return name
    return ""


def _is_stray(piece: Piece) -> bool:
    return bool(piece.error) and not piece.defines


def _is_constant(block: Block) -> bool:
    return isinstance(block.tree.body[0], ast.Assign)


def _is_heading(edit: Edit) -> bool:
    return edit.line == 1 or _is_constant(edit.block)
