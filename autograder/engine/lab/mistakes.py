"""A known mistake is an edit of the solution."""

import ast
from collections.abc import Collection

from autograder.engine.errors import UsageError
from autograder.engine.sandbox.source.names import bound, names_in


def with_mistake(
    source: str, functions: Collection[str], others: Collection[str], old: str, new: str
) -> str:
    """It is made in these functions and their helpers, but not in other problems' functions."""
    lines = source.split("\n")
    spans = [slice(n.lineno - 1, n.end_lineno) for n in definitions_of(source, functions, others)]
    if not (old and any(old in "\n".join(lines[span]) for span in spans)):
        raise UsageError(f"The solution's {' or '.join(functions)} has no {old!r} to replace.")
    for span in reversed(spans):
        lines[span] = ["\n".join(lines[span]).replace(old, new)]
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
