"""A student's code as numbered lines of coloured pieces, for the pages."""

import functools
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

MAX_LINES, MAX_LINE_LENGTH = 3000, 400
MAX_HIGHLIGHTED_CHARACTERS = 60_000
#: The style sheet's class for each kind of token.
CLASSES = {
    "Token.Comment": "c",
    "Token.Keyword": "k",
    "Token.Operator.Word": "k",
    "Token.Literal.String": "s",
    "Token.Literal.Number": "n",
    "Token.Name.Function": "f",
    "Token.Name.Builtin": "n",
}
#: A line's pieces: the class of each, and its text.
Pieces = list[tuple[str, str]]


def highlighted(text: str) -> list[Pieces]:
    whole = text.rstrip().split("\n")
    shown = [line[:MAX_LINE_LENGTH] for line in whole[:MAX_LINES]]
    lines: list[Pieces] = [[]]
    for style, piece in _pieces("\n".join(shown)):
        first, *others = piece.split("\n")
        if lines[-1] and lines[-1][-1][0] == style:
            first = lines[-1].pop()[1] + first
        lines[-1].append((style, first))
        lines += [[(style, other)] for other in others]
    if len(whole) > len(shown):
        lines.append([("c", f"... and {len(whole) - len(shown)} more lines")])
    return lines


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    lexer = _lexer()
    if not lexer or len(text) > MAX_HIGHLIGHTED_CHARACTERS:
        yield "", text
        return
    for _, token, piece in lexer.get_tokens_unprocessed(text):
        yield _class_of(token), piece


@functools.cache
def _class_of(token: Any) -> str:
    return next((name for kind, name in CLASSES.items() if str(token).startswith(kind)), "")


@functools.cache
def _lexer() -> Any:
    """A student may not have Pygments, and then sees plain code."""
    if not find_spec("pygments"):
        return None
    from pygments.lexers.python import PythonLexer

    return PythonLexer()
