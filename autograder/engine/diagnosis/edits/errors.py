"""Edits that an error message points to: a misspelt name, say, or an array in a condition."""

import ast
import builtins
import difflib
import re
from collections.abc import Iterator

from autograder.engine.diagnosis.edits.block import Block, Edit, Splice
from autograder.engine.diagnosis.edits.scope import Scope, nearest
from autograder.engine.diagnosis.edits.statements import gaps_in, inserted
from autograder.engine.judge.crashes import NEEDS_ONE_NUMBER, OLD_NAMES, old_name
from autograder.engine.sandbox.observation import Crash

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
USUAL_KEYWORDS = ("label", "color", "marker", "size", "dtype", "axis")
#: Library functions that return more than their answer, and how to take the answer out.
ANSWER_IN = {
    **dict.fromkeys(("lstsq", "leastsq", "curve_fit"), "[0]"),
    **dict.fromkeys(("least_squares", "minimize"), ".x"),
}
#: The cost of an edit that is only a guess, and so must do more than get past the error.
GUESS = 3
NUMBER_IS_CALLED = re.compile(r"(int|float|float64)' object is not callable")
ATTRIBUTE = re.compile(r"attribute '(\w+)'")
FUNCTION_TYPES = {"function", "method", "builtin_function_or_method"}
#: Comments, and strings that hold no code.
PROSE = re.compile(r"""#.*|"{3}(?s:.*?)"{3}|'{3}(?s:.*?)'{3}|"[^"{\n]*"|'[^'{\n]*'""")


def pointed_edits(
    block: Block, scope: Scope, line: int, crash: Crash, attributes: list[str]
) -> Iterator[Edit]:
    """`line` is the one that crashed, and `attributes` are those nearest to a missing one."""
    words = re.findall(r"'(\w+)'", crash.message)
    yield from _answers_taken_out(block)
    if old := old_name(crash):
        owner, _, new = OLD_NAMES[old].rpartition(".")
        name = old.rpartition(".")[2]
        if owner == "dict":
            yield from _respelt(block, line, rf"\b{name}\b", [new])
        else:
            new = f"__import__('{owner}').{new}" if owner else new
            pattern = rf"\b\w+\.{name}\b" if "." in old else rf"(?<![\w.]){name}\b"
            yield from _respelt(block, line, pattern, [new])
    elif re.search(r"bitwise_xor|operand type\(s\) for \^", crash.message):
        yield from _respelt(block, line, r"\^", ["**"])
    elif NUMBER_IS_CALLED.search(crash.message) and not overwritten_functions(block):
        yield from _respelt(block, line, r"(?<=[\d)\]])(?<![A-Za-z_]\d)(?=\()", ["*"])
    elif "object is not callable" in crash.message and (lost := overwritten_functions(block)):
        pattern = rf"(?<![\w.])({'|'.join(lost)})\b(?!\()"
        body = block.line_start(min(lost.values()))
        ends = [found.end() for found in re.finditer(pattern, block.text) if found.start() >= body]
        yield Edit(block, min(lost.values()), 0, tuple((end, end, "_value") for end in ends))
    elif re.search(NEEDS_ONE_NUMBER, crash.message):
        yield from _respelt(block, line, r"(?<![\w.])math(?=\.)", ["__import__('numpy')"])
    elif "truth value of an array" in crash.message:
        yield from _for_every_entry(block, scope, line)
    elif "as a data type" in crash.message:
        yield from _shapes_in_brackets(block)
    elif not words:
        return
    elif "function" in words and (uncalled := _uncalled(block.lines[line - 1], scope)):
        ends = [block.line_start(line) + end for end in uncalled]
        for name in scope.variables:
            yield Edit(block, line, GUESS, tuple((e, e, f"({name})") for e in ends))
    elif crash.is_a("NameError"):
        if re.search(rf"(\bself\.|^ +def ){words[0]}\b", block.text, re.MULTILINE):
            name = rf"(?<![\w.])(?<!def ){words[0]}\b"
            yield from _respelt(block, line, name, [f"self.{words[0]}"])
        yield from _undefined(block, scope, line, words[0])
    elif keyword := re.search(r"keyword argument:? '(\w+)'", crash.message):
        others = nearest(keyword[1], [*USUAL_KEYWORDS, *re.findall(r"(\w+) ?=", scope.whole_file)])
        yield from _respelt(block, line, rf"\b{keyword[1]}(?= ?=)", others)
    elif crash.is_a("AttributeError") and (lacking := ATTRIBUTE.search(crash.message)):
        others = [f".{other}" for other in attributes]
        yield from _respelt(block, line, rf"\.{lacking[1]}\b", others)
        yield from _respelt(block, line, rf"\.{lacking[1]}\b", [".size", ""], GUESS)
    elif crash.is_a("TypeError") and not FUNCTION_TYPES.isdisjoint(words):
        start = block.line_start(line)
        for word in re.finditer(r"\b[A-Za-z_]\w*\b(?![(.\[])", block.lines[line - 1]):
            end = start + word.end()
            yield Edit(block, line, 0, ((end, end, "()"),))
    elif "'module' object is not callable" in crash.message:
        for called in re.findall(r"(?<![\w.])(\w+)\(", block.lines[line - 1]):
            yield from _respelt(block, line, rf"(?<![\w.]){called}(?=\()", [f"{called}.{called}"])


def _answers_taken_out(block: Block) -> Iterator[Edit]:
    """From each such result that is never taken apart."""
    code, calls = PROSE.sub("", block.text), []
    for node in block.nodes:
        match node:
            case ast.Assign([ast.Name(name)], ast.Call() as call):
                if not re.search(rf"\b{name}[.\[]|, *\w+ *= *{name}\b|\*{name}\b", code):
                    calls.append(call)
            case ast.BinOp(right=ast.Call() as call) | ast.AugAssign(value=ast.Call() as call):
                calls.append(call)
    splices = {
        call.lineno: (end := block.span(call)[1], end, ANSWER_IN[name])
        for call in calls
        if (name := block.source(call.func).rpartition(".")[2]) in ANSWER_IN
    }
    if splices:
        hint = "The function in this line returns more than its answer. Print what it gives."
        yield Edit(block, min(splices), 0, tuple(splices.values()), "whole result", hint=hint)


def overwritten_functions(block: Block) -> dict[str, int]:
    """Each parameter that is both called and set, with the line that sets it."""
    parameters = {node.arg for node in block.nodes if isinstance(node, ast.arg)}
    called = {getattr(node.func, "id", "") for node in block.nodes if isinstance(node, ast.Call)}
    names = (n for n in block.nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store))
    return {name.id: name.lineno for name in names if name.id in parameters & called}


def _shapes_in_brackets(block: Block) -> Iterator[Edit]:
    for node in block.nodes:
        match node:
            case ast.Call(ast.Attribute(_, "zeros" | "ones" | "empty"), [first, second]):
                start, end = block.span(first)[0], block.span(second)[1]
                yield Edit(block, node.lineno, 0, ((start, start, "("), (end, end, ")")), "shape")


def _for_every_entry(block: Block, scope: Scope, line: int) -> Iterator[Edit]:
    """Only for a comparison with a parameter such as `tol`. Elsewhere the array is the fault."""
    splices: list[Splice] = []
    for node in block.nodes:
        match node:
            case ast.Compare(_, [op], [ast.Name(name)]) if name in scope.parameters:
                if node.lineno == line:
                    start, end = block.span(node)
                    word = "all" if isinstance(op, ast.Lt | ast.LtE) else "any"
                    splices += [(start, start, f"{scope.numpy}.{word}("), (end, end, ")")]
    yield Edit(block, line, 0, tuple(splices), "array in a condition")


def _uncalled(text: str, scope: Scope) -> list[int]:
    """The end of each bare parameter that is a function; one that is never called may be too."""
    known = set(scope.parameters) & set(scope.functions)
    names = "|".join(sorted(known or set(scope.parameters[:2]) - set(scope.assigned)))
    return [found.end() for found in re.finditer(rf"(?<![\w.])({names})\b(?!\()", text) if names]


def _undefined(block: Block, scope: Scope, line: int, name: str) -> Iterator[Edit]:
    word = rf"(?<![\w.]){name}\b"
    local = [*scope.parameters, *scope.assigned, *scope.functions]
    known = [*local, *dir(builtins)]
    close = difflib.get_close_matches(name, known, n=3, cutoff=0.6)
    close[:0] = [other for other in known if other.lower() == name.lower()]
    imports = USUAL_IMPORTS.get(name, [])
    yield from (_imported(block, line, statement) for statement in imports)
    for other in dict.fromkeys(each for each in (*close, *scope.unread) if each != name):
        cost = 0 if other in close else GUESS
        yield from _respelt(block, line, word, [other], cost)
        # The slip may be where the name was meant to be set.
        setting = other in scope.unread and re.search(rf"(?m)^[^#\"\n]*?\b{other}\b", block.text)
        if setting:
            where = block.text.count("\n", 0, setting.end()) + 1
            yield from _respelt(block, where, rf"(?<![\w.]){other}\b", [name], cost)
    yield from (_imported(block, line, f"from {module} import {name}") for module in MODULES)
    yield from _respelt(block, line, word, nearest(name, local, len(local)), GUESS)
    values = ["0", "[]", "1", "False", *(f for p in scope.parameters for f in (f"len({p})", p))]
    for gap in [gap for gap in gaps_in(block) if not gap.loops and gap.line <= line][-1:]:
        yield from (inserted(block, gap, f"{name} = {value}", GUESS) for value in values)


def _imported(block: Block, line: int, statement: str) -> Edit:
    return Edit(block, line, 0, ((0, 0, f"{statement}\n"),), statement)


def _respelt(
    block: Block, line: int, pattern: str, others: list[str], cost: float = 0
) -> Iterator[Edit]:
    """Throughout the block, and then in the one line."""
    code = PROSE.sub(lambda found: " " * len(found[0]), block.text)
    everywhere = [found.span() for found in re.finditer(pattern, code)]
    start, end = block.line_start(line), block.line_start(line + 1)
    here = [span for span in everywhere if start <= span[0] < end]
    for other in others:
        for spans in filter(None, (everywhere, here)):
            splices = tuple((*span, other) for span in spans)
            old = block.text[slice(*spans[0])]
            yield Edit(block, line, cost, splices, _label(old, other))


def _label(old: str, new: str) -> str:
    """`ax.xlabel` and `ax.ylabel` both lack `set_`, which is one slip."""
    return new.replace(old.lstrip("."), "") if old.lstrip(".") in new else f"{old} to {new}"
