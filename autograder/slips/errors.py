"""Edits that an error message points to: a misspelt name, attribute or keyword."""

import builtins
import re
from collections.abc import Iterator

from autograder.sandbox.observation import Crash
from autograder.slips.edits import Block, Edit, Kind
from autograder.slips.scope import Scope, nearest
from autograder.slips.statements import Statements

USUAL_IMPORTS = {
    "np": ["import numpy as np"],
    "plt": ["import matplotlib.pyplot as plt"],
    **{name: [f"from scipy import optimize as {name}"] for name in ("opt", "optimize")},
    **{name: [f"from scipy import linalg as {name}"] for name in ("la", "linalg", "sla")},
    **{name: [f"import {name}"] for name in ("math", "random", "scipy", "numpy", "timeit")},
    "time": ["import time", "from time import time"],
}
#: Where a bare name may have come from.
MODULES = (
    *("numpy", "numpy.linalg", "time", "collections", "matplotlib.pyplot"),
    *("scipy", "scipy.linalg", "scipy.optimize", "scipy.special", "scipy.stats"),
)
USUAL_KEYWORDS = ("label", "color", "marker", "size", "dtype", "axis", "disp", "retall", "maxiter")
RENAMED = {"clock": ["perf_counter"], "float": ["float64"], "int": ["int64"], "len": ["size"]}


def pointed_edits(
    block: Block, scope: Scope, line: int, crash: Crash, attributes: list[str]
) -> Iterator[Edit]:
    """`line` is the one that crashed, and `attributes` are those nearest to a missing one."""
    words = re.findall(r"'(\w+)'", crash.message)
    if not words:
        return
    if crash.is_a("NameError"):
        yield from _undefined(block, scope, line, words[0])
    elif keyword := re.search(r"keyword argument:? '(\w+)'", crash.message):
        others = nearest(keyword[1], [*USUAL_KEYWORDS, *re.findall(r"(\w+) ?=", block.text), "tol"])
        yield from _respelt(block, line, rf"\b{keyword[1]}(?= ?=)", others)
    elif crash.is_a("AttributeError") and (name := re.search(r"attribute '(\w+)'", crash.message)):
        others = [f".{other}" for other in (*RENAMED.get(name[1], []), *attributes)]
        yield from _respelt(block, line, rf"\.{name[1]}\b", [*others, ""])
    elif crash.is_a("TypeError") and {"function", "method", "builtin_function_or_method"} & {
        *words
    }:
        start = block.line_start(line)
        for name in re.finditer(r"\b[A-Za-z_]\w*\b(?![(.\[])", block.lines[line - 1]):
            end = start + name.end()
            yield Edit(block, line, Kind.FUNCTION, 0, ((end, end, "()"),))
    elif "'module' object is not callable" in crash.message:
        for called in re.findall(r"(?<![\w.])(\w+)\(", block.lines[line - 1]):
            yield from _respelt(block, line, rf"(?<![\w.]){called}(?=\()", [f"{called}.{called}"])


def _undefined(block: Block, scope: Scope, line: int, name: str) -> Iterator[Edit]:
    word = rf"(?<![\w.]){name}\b"
    local = [*scope.parameters, *scope.assigned, *scope.functions]
    close = nearest(name, [*local, *dir(builtins)])
    imports = USUAL_IMPORTS.get(name, [])
    yield from (_imported(block, line, statement) for statement in imports)
    yield from _respelt(block, line, word, [other for other in close if other not in scope.unread])
    for other in scope.unread:  # The slip may be where the name was meant to be set.
        if setting := re.search(rf"(?m)^[^#\"\n]*?\b{other}\b", block.text):
            where = block.text.count("\n", 0, setting.end()) + 1
            yield from _respelt(block, line, word, [other])
            yield from _respelt(block, where, rf"(?<![\w.]){other}\b", [name])
    yield from (_imported(block, line, f"from {module} import {name}") for module in MODULES)
    yield from _respelt(block, line, word, [other for other in local if other not in close])
    statements = Statements(block, scope)
    values = ["0", "[]", "1", "False", *(f for p in scope.parameters for f in (f"len({p})", p))]
    for gap in [gap for gap in statements.gaps if not gap.loop and gap.line <= line][-1:]:
        yield from (statements.inserted(gap, f"{name} = {value}", 0) for value in values)


def _imported(block: Block, line: int, statement: str) -> Edit:
    return Edit(block, line, Kind.IMPORT, 0, ((0, 0, f"{statement}\n"),))


def _respelt(block: Block, line: int, pattern: str, others: list[str]) -> Iterator[Edit]:
    """In the one line, and then throughout the block."""
    everywhere = [found.span() for found in re.finditer(pattern, block.text)]
    start, end = block.line_start(line), block.line_start(line + 1)
    here = [span for span in everywhere if start <= span[0] < end]
    for other in others:
        for spans in filter(None, (here, everywhere)):
            yield Edit(block, line, Kind.NAME, 0, tuple((*span, other) for span in spans))
