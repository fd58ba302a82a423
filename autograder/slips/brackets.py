"""Edits that add, remove or move one pair of parentheses."""

import ast
import re
from collections.abc import Iterator

from autograder.slips.edits import Block, Edit, Splice, walk

TOKEN = re.compile(r"""#.*|"[^"\n]*"|'[^'\n]*'|\d+\.?\d*(?:e[-+]?\d+)?|[\w.]+|\*\*|[<>=!]=|\S""")
OPERATORS = ("+", "-", "*", "/", "@", "**", "<", ">", "<=", ">=")
MAX_TOKENS = 150


def bracket_edits(block: Block, lines: set[int]) -> Iterator[Edit]:
    for node, parent in walk(block.tree):
        if isinstance(node, ast.expr) and isinstance(parent, ast.stmt) and node.lineno in lines:
            tokens = list(TOKEN.finditer(block.text, *block.span(node)))
            if len(tokens) > MAX_TOKENS:
                continue
            for cost, splices in (*_added(tokens), *_moved(tokens)):
                line = block.text.count("\n", 0, splices[0][0]) + 1
                yield Edit(block, line, cost, splices)


def _ends_of_operands(tokens: list[re.Match[str]], first: int) -> Iterator[tuple[int, bool]]:
    """Where a bracket opened at `first` could close, and whether it would hold an operator."""
    depth, holds_operator = 0, False
    for index in range(first, len(tokens)):
        text = tokens[index][0]
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(text, 0)
        if depth < 0 or (depth == 0 and text == ","):
            return
        following = tokens[index + 1][0] if index + 1 < len(tokens) else ")"
        if depth == 0 and text in OPERATORS:
            holds_operator = True
        elif depth == 0 and following in (*OPERATORS, ")", "]", ","):
            yield index, holds_operator


def _added(tokens: list[re.Match[str]]) -> Iterator[tuple[float, tuple[Splice, ...]]]:
    for first, token in enumerate(tokens):
        before = tokens[first - 1][0] if first else "("
        if before in (*OPERATORS, "(", "[", ",", ":", "=") and token[0] not in OPERATORS[2:]:
            for last, holds_operator in _ends_of_operands(tokens, first):
                if holds_operator:
                    start, end = token.start(), tokens[last].end()
                    yield 2.5, ((start, start, "("), (end, end, ")"))


def _moved(tokens: list[re.Match[str]]) -> Iterator[tuple[float, tuple[Splice, ...]]]:
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token[0] == "(":
            opened.append(index)
        elif token[0] == ")" and opened:
            first, removed = opened.pop(), (*token.span(), "")
            yield 2.5, ((*tokens[first].span(), " "), removed)
            rest = [*tokens[first + 1 : index], *tokens[index + 1 :]]
            for last, _ in _ends_of_operands(rest, 0):
                yield 3, (removed, (rest[last].end(), rest[last].end(), ")"))
