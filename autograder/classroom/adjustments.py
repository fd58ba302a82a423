"""Reads the instructor's own changes to scores and deadlines."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from autograder.classroom.spreadsheet import Sheet, read_number, read_sheet, tidy
from autograder.errors import UsageError
from autograder.intake.times import read_time
from autograder.result import Adjustment

COLUMNS = ("student", "points", "reason", "due", "total")
# The mark makes Excel save it as UTF-8, and not in the local code page.
EMPTY_FILE = "\ufeff" + ",".join(COLUMNS) + "\n"
EXPECTED = "an adjustments file, with the columns student, points, reason and perhaps due and total"


@dataclass(frozen=True)
class AdjustmentLine:
    where: str
    who: str
    adjustment: Adjustment


def read_adjustments(path: Path) -> list[AdjustmentLine]:
    sheet, lines = read_sheet(path, _fits, EXPECTED), []
    for number, row in sheet.records():
        where = f"{path}, line {number}"
        if any(extra.strip() for extra in row[len(sheet.titles) :]):
            raise UsageError(f"{where} has too many cells. Put quotes round a cell with a comma.")
        who, points, reason, due, total = (sheet.cell(row, title) for title in COLUMNS)
        lines.append(AdjustmentLine(where, who, _adjustment(where, points, reason, due, total)))
    return lines


def _fits(sheet: Sheet) -> bool:
    return "student" in sheet.titles and bool({"points", "due", "total"} & set(sheet.titles))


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
    """A date alone means the end of that day."""
    text = tidy(cell).lstrip("'")
    if deadline := read_time(text) or read_time(f"{text} 23:59"):
        return deadline
    raise UsageError(
        f"{where}: due must be a time such as 2026-12-03 23:59 or 3 Dec 2026 23:59, not {cell!r}. "
        "If Excel rewrote it, format the column as Text. If it is part of the reason, put quotes "
        "round the reason."
    )
