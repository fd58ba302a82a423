"""Edits that make a block with a syntax error parse."""

import re
from collections.abc import Callable, Iterator

from autograder.engine.diagnosis.edits.block import LEFT_OUT, Block, Edit, Splice
from autograder.engine.sandbox.source.pieces import parse

PASTED = str.maketrans(
    {
        **dict.fromkeys("\u201c\u201d\u201e", '"'),
        **dict.fromkeys("\u2018\u2019", "'"),
        **dict.fromkeys("\u2212\u2013\u2014", "-"),
        **dict.fromkeys("\u00d7\u2217\u00b7", "*"),
        "\u2264": "<=",
        "\u2265": ">=",
        "\u2260": "!=",
        "\u00b2": "**2",
        "\u02c6": "**",
        "\uff08": "(",
        "\uff09": ")",
        "\uff0c": ",",
        "\uff1a": ":",
    }
)
#: Habits from other languages, and keys that were missed.
REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"(?<![<>=!])=(?!=)", "=="),
    (r"==", "="),
    (r"=<", "<="),
    (r"=>", ">="),
    (r"<>|~=|=!", "!="),
    (r"&&", " and "),
    (r"\|\|", " or "),
    (r"!(?!=)", "not "),
    (r"\+\+", " += 1"),
    (r"\belse if\b|\belseif\b|\belse(?= +\w)", "elif"),
    (r"\belif:", "else:"),
    (r"\bprint +(.*)", r"print(\1)"),
    (r"\blambda\b(?! +\w+ *[,:])", "lambda_"),
    (r"[;,]$", ":"),
    (r"'(?= *[@*)])", ".T"),
    (r"\.(?=[*/])", ""),
    (r"^( *)(?:ret|re)\w+ ", r"\1return "),
    (r"^( *)wh\w+ ", r"\1while "),
    (r"^( *)(?:de\w*|Def|function) ", r"\1def "),
    (r"^( *)(?:For|If|While|Else)\b", lambda found: found[0].lower()),
    (r"\)", "]"),
    (r"\]", ")"),
)
BOUNDARY = re.compile(r"(?<=[\w)\]'\"])(?![\w])|(?<=[\d)])(?=[A-Za-z(])")
#: As in 2k, but not 2e5, 2j or 0x1.
COEFFICIENT = re.compile(
    r"(?<![\w.])(\d+(?:\.\d*)?)(?![eE][-+]?\d|[jJ]\b|(?<=0)[xob]\d)(?=[A-Za-z(])"
)
#: Python may notice an error some lines after the slip.
LINES_BACK = 3


def syntax_edits(block: Block) -> Iterator[Edit]:
    """Those after which it parses; or else those that at least get past the present error."""
    error = _error_line(block.text)
    edits = sorted(_candidates(block, error), key=lambda edit: edit.cost)
    outcomes = [(edit, _error_line(edit.text)) for edit in edits]
    yield from (edit for edit, line in outcomes if not line)
    yield from [edit for edit, line in outcomes if line > error][:1]


def _error_line(text: str) -> int:
    try:
        parse(text)
    except SyntaxError as error:
        return error.lineno or 1
    return 0


def _candidates(block: Block, error: int) -> Iterator[Edit]:
    error = min(error, len(block.lines))

    def everywhere(text: str, cost: float = 0) -> Edit:
        return Edit(block, error, cost, ((0, len(block.text), text),))

    yield everywhere(block.text.translate(PASTED))
    yield from (everywhere(block.text.expandtabs(size)) for size in (4, 8))
    yield everywhere(
        re.sub(r"(?m)^( *(?:if|elif|else|for|while|def)\b[^:#\n]*?) *$", r"\1:", block.text)
    )
    yield everywhere(re.sub(r"\blambda\b(?! +\w[\w, =]*:)", "lambda_", block.text), 1)
    yield everywhere(COEFFICIENT.sub(r"\1*", block.text))
    code = [n for n, text in enumerate(block.lines, 1) if text.partition("#")[0].strip()]
    earlier = [n for n in reversed(code) if n <= error][: LINES_BACK + 1]
    for distance, line in enumerate(earlier):
        start = block.line_start(line)
        for cost, (a, b, new) in _in_line(block.lines[line - 1]):
            splices = ((start + a, start + b, new),)
            label = f"{block.lines[line - 1][a:b]} to {new}"
            yield Edit(block, line, cost + distance, splices, label)
        yield _left_out(block, line, 6 + distance)
        yield from _indents(block, line, [n for n in code if n >= line], distance)


def _in_line(text: str) -> Iterator[tuple[float, Splice]]:
    code = text.partition("  #")[0].rstrip()[:300]
    for pattern, replacement in REWRITES:
        for found in re.finditer(pattern, code):
            new = replacement(found) if callable(replacement) else found.expand(replacement)
            yield 1, (*found.span(), new)
    places = [len(code), *reversed([found.start() for found in BOUNDARY.finditer(code)])]
    for place in dict.fromkeys(places):
        for missing in (":", ")", "]", "}", ",", "*", '"', "'", '"""', " \\", "))", " in"):
            yield 1 if place == len(code) else 2, (place, place, missing)
    for found in re.finditer(r"(?<![\w.])(?=[\w(-])", code):
        yield 3, (found.start(), found.start(), "(")
    for found in re.finditer(r"[^\w\s]|\w+", code):
        yield 2 if len(found[0]) == 1 else 4, (*found.span(), "")


def _left_out(block: Block, line: int, cost: float) -> Edit:
    """If the line gave a value, what fails without it is our doing."""
    text, start = block.lines[line - 1], block.line_start(line)
    splices = ((start + len(text) - len(text.lstrip()), start + len(text), "pass"),)
    if re.match(r" *(return\b|[\w.,:+*\[\] -]+=)", text):
        return Edit(block, line, cost, splices, LEFT_OUT)
    return Edit(block, line, cost, splices, f"{text.lstrip()} to pass")


def _indents(block: Block, line: int, onwards: list[int], distance: int) -> Iterator[Edit]:
    """Shift this line, or a run of lines from it, to each indent that is in use."""
    depths = [len(text) - len(text.lstrip()) for text in block.lines]
    levels = {depth + step for depth in depths for step in (0, 4)}
    for shift in sorted({level - depths[line - 1] for level in levels} - {0}, key=abs):
        for count in range(1, min(len(onwards), 12) + 1):
            starts = [(block.line_start(n), depths[n - 1]) for n in onwards[:count]]
            splices = tuple((at, at + depth, " " * (depth + shift)) for at, depth in starts)
            yield Edit(block, line, 1.5 + distance + count / 4, splices, moves=True)
