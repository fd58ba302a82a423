"""Parses as much of a file as it can, so that a syntax error stays in its own statement."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from autograder.engine.sandbox.source.magics import without_magics
from autograder.engine.sandbox.source.newer_syntax import for_older_python

STATEMENT = re.compile(r"(?!else\b|elif\b|except\b|finally\b)[^\s#)\]}]")
DEFINITION = re.compile(r"^[ \t]*(?:def|class)[ \t]+(\w+)", re.MULTILINE)
STILL_OPEN = re.compile("never closed|unterminated triple|unexpected EOF")
#: How many unindented lines a string or a bracket may span.
MAX_SPANNED = 300


@dataclass(frozen=True)
class Piece:
    """Lines `first` to `last`, counted from 1: their statements, or why they have none."""

    first: int
    last: int
    body: list[ast.stmt] = field(default_factory=list)
    error: SyntaxError | None = None
    #: The function that a piece with an error was meant to define.
    defines: str = ""


def parse(text: str) -> list[ast.stmt]:
    """Raises SyntaxError for all that Python would not run."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            body = ast.parse(text).body
            for node in body:  # Some errors, such as a stray `return`, show only on compiling.
                compile(ast.Module([node], []), "", "exec")
        except (RecursionError, MemoryError, ValueError):
            raise SyntaxError("this is too complex to parse", ("", 1, 1, "")) from None
    return body


def read(text: str, functions: Sequence[str]) -> tuple[str, list[Piece]]:
    """Return the text as this Python can run it, and its pieces."""
    for translate in (str, without_magics, for_older_python):
        text = translate(text)
        try:
            return text, [Piece(1, text.count("\n") + 1, parse(text))]
        except SyntaxError:
            continue
    return text, list(_pieces(text.split("\n"), functions))


def _pieces(lines: list[str], functions: Sequence[str]) -> Iterator[Piece]:
    starts = [*_starts(lines, functions), len(lines)]
    at = 0
    while starts[at] < len(lines):
        piece = _next_piece(lines, starts[at], starts[at + 1 : at + MAX_SPANNED])
        yield piece
        at = starts.index(piece.last, at)
        if piece.error and not piece.defines:
            yield from _sound_beginning(lines, piece)


def _starts(lines: list[str], functions: Sequence[str]) -> Iterator[int]:
    """Lines that may begin a top-level statement. A graded function may be misindented."""
    is_decorated = False
    for number, line in enumerate(lines):
        definition = DEFINITION.match(line)
        begins = STATEMENT.match(line) or (definition and definition[1] in functions)
        if number == 0 or (begins and not is_decorated):
            yield number
        if begins:
            is_decorated = line.startswith("@")


def _next_piece(lines: list[str], start: int, ends: list[int]) -> Piece:
    """Up to the next statement; or further, if that lies inside a string or a bracket."""
    heading = next((line for line in lines[start : ends[0]] if not line.startswith("@")), "")
    definition = DEFINITION.match(heading)
    errors = []
    for end in ends:
        try:
            return Piece(start + 1, end, _parse_lines(lines, start, end))
        except SyntaxError as error:
            errors.append(error)
            reaches_next = definition and end < len(lines) and DEFINITION.match(lines[end])
            if reaches_next or not STILL_OPEN.search(error.msg):
                break
    return Piece(start + 1, ends[0], error=errors[0], defines=definition[1] if definition else "")


def _sound_beginning(lines: list[str], broken: Piece) -> Iterator[Piece]:
    """An import, say, that is followed by a line with a stray indent."""
    if isinstance(broken.error, IndentationError) and (end := (broken.error.lineno or 1) - 1):
        try:
            yield Piece(broken.first, end, _parse_lines(lines, broken.first - 1, end))
        except SyntaxError:
            return


def _parse_lines(lines: list[str], start: int, end: int) -> list[ast.stmt]:
    # Colab exports a text cell as a string, in which LaTeX's \underbrace is a broken escape.
    raw = "r" if lines[start].startswith(('"""', "'''")) else ""
    return parse("\n" * start + raw + "\n".join(lines[start:end]))
