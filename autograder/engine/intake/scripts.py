"""Notebooks that are saved as scripts: Colab's export, and marimo's own form."""

import re
from dataclasses import dataclass

from autograder.engine.intake.notebook import Cell
from autograder.engine.sandbox.source.magics import WRAPPERS

COLAB_MARK = "# Commented out IPython magic to ensure Python compatibility."
COMMENTED_CELL = re.compile(rf"^# %%(?:{'|'.join(WRAPPERS)})\b.*(?:\n#.*)*", re.MULTILINE)
COMMENTED_LINE = re.compile(r"^# (?=[ \t]*%(?:time|pylab)\b)", re.MULTILINE)
MARIMO_APP = re.compile(r"^app = marimo\.App\(", re.MULTILINE)
MARIMO_PART = re.compile(r"^(?=@app\.|with app\.setup|app\._unparsable|if __name__)", re.MULTILINE)
MARIMO_HEADING = re.compile(r"(?s).*?^(?:(?:async )?def \w+\((.*?)\)|with )[^\n]*:\n", re.MULTILINE)


def with_colabs_magic(text: str) -> str:
    """Colab's export comments out each `%` line, and the whole of a cell that begins `%%time`."""
    if COLAB_MARK not in text:
        return text
    text = COMMENTED_CELL.sub(lambda cell: re.sub(r"(?m)^# ?", "", cell[0]), text)
    return COMMENTED_LINE.sub("", text)


@dataclass(frozen=True)
class _MarimoCell:
    cell: Cell
    takes: set[str]
    gives: set[str]


def marimo_cells(text: str) -> list[Cell]:
    """In the order in which marimo runs them: each after those whose names it uses."""
    if not MARIMO_APP.search(text):
        return []
    parts = [part for part in MARIMO_PART.split(text)[1:] if not part.startswith("if ")]
    waiting = [_marimo_cell(number, part) for number, part in enumerate(parts, 1)]
    ordered = []
    while waiting:
        to_come = set().union(*(each.gives for each in waiting))
        ready = [each for each in waiting if each.takes.isdisjoint(to_come - each.gives)] or waiting
        ordered += [each.cell for each in ready]
        done = {each.cell.number for each in ready}
        waiting = [each for each in waiting if each.cell.number not in done]
    return _with_private_names(ordered)


def _marimo_cell(number: int, part: str) -> _MarimoCell:
    first, _, rest = part.partition("\n")
    if "disabled=True" in first:
        return _MarimoCell(Cell(number, ""), set(), set())
    if first.startswith(("@app.function", "@app.class_definition")):
        return _MarimoCell(Cell(number, rest), set(), set())
    heading = None if first.startswith("app.") else MARIMO_HEADING.match(part)
    # What marimo could not parse stands in a string, so that its syntax error can be shown.
    body = part[heading.end() :] if heading else "".join(part.split('"""')[1:-1]).lstrip("\n")
    body, _, returned = re.sub(r"(?m)^    ", "", body).partition("\nreturn")
    takes = (heading and heading[1]) or ""
    return _MarimoCell(Cell(number, body), _words(takes), _words(returned))


def _with_private_names(cells: list[Cell]) -> list[Cell]:
    """A name that begins with _ belongs to its own cell, so a second use of it gets a suffix."""
    taken: set[str] = set()
    renamed = []
    for cell in cells:
        code, own = cell.code, set(re.findall(r"(?m)^(?:def |class )?(_[A-Za-z]\w*)", cell.code))
        for name in own & taken:
            code = re.sub(rf"(?<![\w.]){name}\b", f"{name}_{cell.number}", code)
        taken |= own
        renamed.append(Cell(cell.number, code))
    return renamed


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text))
