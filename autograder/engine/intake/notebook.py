"""Takes the cells out of a Jupyter notebook."""

import json
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from autograder.engine.intake.text import source_text


@dataclass(frozen=True)
class Cell:
    #: Its position in the notebook, where text cells count too.
    number: int
    code: str
    is_text: bool = False


def notebook_cells(text: str, functions: Sequence[str]) -> list[Cell]:
    """The code cells, and any text cell that holds the only attempt at a function.

    Raises ValueError, with the cause, if the text is not a notebook.
    """
    try:
        cells = [_cell(number, cell) for number, cell in enumerate(cells_of(json.loads(text)), 1)]
    except json.JSONDecodeError as error:
        if re.search(r"(?m)^<{7} ", text):
            raise ValueError("it holds the marks of an unfinished merge in git") from None
        is_cut = error.pos >= len(text.rstrip()) or "Unterminated" in error.msg
        where = "it ends too soon" if is_cut else f"its line {error.lineno} is not valid JSON"
        raise ValueError(where) from None
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise ValueError("it has no list of cells that can be read") from None
    code = "\n".join(cell.code for cell in cells if not cell.is_text)
    wanted = [name for name in functions if not is_attempted(name, code)]
    kept = (_code_in(cell, wanted) if cell.is_text else cell for cell in cells)
    return [cell for cell in kept if cell]


def cells_of(notebook: dict[str, Any]) -> list[dict[str, Any]]:
    """Before format 4, they lie in worksheets."""
    sheets = notebook["worksheets"] if "cells" not in notebook else [notebook]
    return [cell for sheet in sheets for cell in sheet["cells"]]


def is_attempted(function: str, code: str) -> bool:
    """Whether it is defined, with more in it than the starter file has."""
    bodies = re.findall(rf"(?m)^(?:def|class) {function}\b.*(?:\n(?:[ \t)#].*)?)*", code)
    return any('raise NotImplementedError("Problem' not in body for body in bodies)


def _cell(number: int, cell: dict[str, Any]) -> Cell:
    source = "".join(cell["source"] if "source" in cell else cell.get("input", ""))
    return Cell(number, source_text(source.encode(errors="replace")), cell["cell_type"] != "code")


def _code_in(cell: Cell, wanted: list[str]) -> Cell | None:
    """Its definitions and imports. Prose and fences are left blank, so lines keep their numbers."""
    lines, is_code = textwrap.dedent(cell.code).split("\n"), False
    for position, line in enumerate(lines):
        if line.strip() and line[0] not in " \t)#":
            is_code = bool(
                re.match(
                    r"def \w+\(|class \w+[(:]|import [\w.]+( as \w+)?$|from [\w.]+ import ", line
                )
            )
        lines[position] = line if is_code else ""
    code = "\n".join(lines)
    return Cell(cell.number, code, True) if any(is_attempted(f, code) for f in wanted) else None
