"""grades.csv and similar.csv, in a form that Excel opens correctly."""

import csv
import io
from collections.abc import Iterable, Sequence

from autograder.reports.feedback import number, printable
from autograder.roster import Row


def grades_csv(rows: Sequence[Row]) -> bytes:
    problems = [f"problem_{problem.number}" for problem in rows[0].result.problems]
    titles = [
        *("student", "name", "status", *problems, "total", "max_total", "adjustment"),
        *("late", "note", "late_by", "late_penalty"),
    ]
    return _for_excel([titles, *map(_grades, rows)])


def _grades(row: Row) -> list[str]:
    entry = row.entry
    return [
        _as_text(entry.student.id),
        _as_text(entry.student.name),
        row.result.status.value,
        *("" if points is None else number(points) for points in row.scores),
        number(row.result.max_points),
        number(row.adjustment),
        "yes" if entry.lateness.is_late else "no",
        _as_text(" ".join(" ".join(row.attention).split())[:500]),
        entry.lateness.amount,
        number(row.late_penalty),
    ]


def pairs_csv(titles: tuple[str, str], pairs: Iterable[tuple[str, str, float]]) -> bytes:
    rows = ([_as_text(a), _as_text(b), f"{similarity:.3f}"] for a, b, similarity in pairs)
    return _for_excel([[*titles, "similarity"], *rows])


def _for_excel(rows: list[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel garbles accents.


def _as_text(cell: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    return printable(f"'{cell}" if is_formula else cell)
