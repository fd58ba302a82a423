"""Reads the instructor's own changes to scores and deadlines."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from autograder.course.platforms.names import id_key, words_of
from autograder.course.platforms.spreadsheet import Sheet, cell_at, read_number, read_sheet, tidy
from autograder.engine.errors import UsageError
from autograder.engine.intake.text import decode
from autograder.engine.intake.times import read_deadline
from autograder.engine.result import Adjustment

COLUMNS = ("student", "points", "reason", "due", "total")
# The mark makes Excel save it as UTF-8, and not in the local code page.
EMPTY_FILE = "\ufeff" + ",".join(COLUMNS) + "\n"
EXPECTED = "an adjustments file, with the columns student, points, reason and perhaps due and total"
#: Other titles that can mean only one thing. "Score" could be the points or the total.
SPELLINGS = {
    "student": "students|student ?id|id|user ?id|user ?name|login|e ?mail|student ?name|name",
    "points": "point|pts|adjustments?|points? (added|change|adjustment)|(extra|bonus) points",
    "reason": "reasons|comments?|notes?|remarks?|why|explanation",
    "due": "(new |extended )?(due ?(date|time|by|at)?|deadline)|extension( until| date)?",
    "total": "(new|final) total|total (score|points)",
}


@dataclass(frozen=True)
class AdjustmentLine:
    where: str
    who: str
    adjustment: Adjustment


def read_adjustments(paths: Sequence[Path], own: Path) -> tuple[list[AdjustmentLine], list[str]]:
    """The lines of all the files, and a warning of all that was written and is not used.

    `own` is the grading folder's file, which any other replaces.
    """
    lines: list[AdjustmentLine] = []
    unused: list[str] = []
    files = {path.resolve(): path for path in paths}
    for path in files.values():
        earlier = {(id_key(line.who), line.adjustment): line.where for line in lines}
        sheet = read_sheet(path, _fits, EXPECTED)
        unused += _unknown_columns(sheet)
        for line in _lines(sheet):
            if twin := earlier.get((id_key(line.who), line.adjustment)):
                unused.append(f"{line.where} is the same as {twin}, and was applied only once.")
            else:
                lines.append(line)
    if own.resolve() not in files and own.exists() and _has_lines(own):
        unused.append(
            f"{own} was not applied, as you named another file. To use both, give --adjustments "
            "once for each."
        )
    return lines, unused


def _lines(sheet: Sheet) -> Iterator[AdjustmentLine]:
    columns = _columns(sheet)
    for number, row in sheet.records():
        where = f"{sheet.path}, line {number}"
        if any(extra.strip() for extra in row[len(sheet.titles) :]):
            raise UsageError(f"{where} has too many cells. Put quotes round a cell with a comma.")
        who, points, reason, due, total = (
            cell_at(row, columns[name]) if name in columns else "" for name in COLUMNS
        )
        yield AdjustmentLine(where, who, _adjustment(where, points, reason, due, total))


def _columns(sheet: Sheet) -> dict[str, int]:
    """The position of each column that is understood. Our own title comes before any other."""
    titles, columns = [" ".join(words_of(title)) for title in sheet.titles], {}
    for name in COLUMNS:
        others = [n for n, title in enumerate(titles) if re.fullmatch(SPELLINGS[name], title)]
        if found := [n for n, title in enumerate(titles) if title == name] + others:
            columns[name] = found[0]
    return columns


def _unknown_columns(sheet: Sheet) -> list[str]:
    known, rows = _columns(sheet).values(), [row for _, row in sheet.records()]
    return [
        f"{sheet.path}: column {column + 1}, {sheet.title(column)!r}, is not understood, so what "
        f"it holds was not used. The columns are {', '.join(COLUMNS)}, once each."
        for column in range(len(sheet.titles))
        if column not in known and any(cell_at(row, column) for row in rows)
    ]


def _has_lines(path: Path) -> bool:
    return len(re.findall(r"(?m)^.*\w", decode(path.read_bytes())[0].replace("\r", "\n"))) > 1


def _fits(sheet: Sheet) -> bool:
    columns = _columns(sheet)
    return "student" in columns and bool({"points", "due", "total"} & set(columns))


def _adjustment(where: str, points: str, reason: str, due: str, total: str) -> Adjustment:
    change = read_number(points) if points or not (due or total) else 0
    if change is None:
        raise UsageError(f"{where}: points must be a number such as 2 or -1.5, not {points!r}.")
    score = read_number(total)
    if total and (score is None or score < 0):
        raise UsageError(f"{where}: total must be a score such as 45, not {total!r}.")
    if total and change:
        raise UsageError(f"{where} has both points and a total. Keep one of them.")
    return Adjustment(change, reason, score, _deadline(where, due) if due else None)


def _deadline(where: str, cell: str) -> datetime:
    if deadline := read_deadline(tidy(cell).lstrip("'")):
        return deadline
    raise UsageError(
        f"{where}: due must be a time such as 2026-12-03 23:59 or 3 Dec 2026 23:59, not {cell!r}. "
        "If Excel rewrote it, format the column as Text. If it is part of the reason, put quotes "
        "round the reason."
    )
