"""A known mistake is an edit of the solution."""

import ast
from collections.abc import Collection, Sequence

from autograder.errors import UsageError
from autograder.sandbox.source.names import bound, names_in


def with_mistake(
    source: str, functions: Collection[str], edits: Sequence[str], others: Collection[str] = ()
) -> str:
    """`edits` are old text, new text, and so on. They apply to these functions and their helpers.

    `others` are the graded functions of other problems, which are left as they are.
    """
    lines = source.split("\n")
    nodes = definitions_of(source, functions, others)
    texts = ["\n".join(lines[node.lineno - 1 : node.end_lineno]) for node in nodes]
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        if not (old and any(old in text for text in texts)):
            raise UsageError(f"The solution's {' or '.join(functions)} has no {old!r} to replace.")
        texts = [text.replace(old, new) for text in texts]
    for node, text in reversed(list(zip(nodes, texts, strict=True))):
        lines[node.lineno - 1 : node.end_lineno] = [text]
    try:
        ast.parse(edited := "\n".join(lines))
    except SyntaxError as error:
        raise UsageError(f"With that replaced, the solution is no Python: {error.msg}.") from None
    return edited


def definitions_of(
    source: str, functions: Collection[str], others: Collection[str] = ()
) -> list[ast.stmt]:
    """The top-level statements that these functions need, in order."""
    body, names = ast.parse(source).body, set(functions)
    while True:
        needed = [node for node in body if bound(node) & names]
        if not (more := set().union(*map(names_in, needed)) - names - {*others}):
            return needed
        names |= more
