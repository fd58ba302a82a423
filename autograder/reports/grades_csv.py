"""grades.csv, in a form that Excel opens correctly."""

import csv
import io
from collections.abc import Sequence

from autograder.reports.feedback import number, printable
from autograder.roster import Row


def grades_csv(rows: Sequence[Row]) -> bytes:
    problems = [f"problem_{problem.number}" for problem in rows[0].result.problems]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        ["student", "name", "status", *problems, "total", "max_total", "adjustment", "late", "note"]
    )
    for row in rows:
        entry = row.entry
        writer.writerow(
            [
                _as_text(entry.student.id),
                _as_text(entry.student.name),
                row.result.status.value,
                *("" if points is None else number(points) for points in row.scores),
                number(row.result.max_points),
                number(sum(adjustment.points for adjustment in entry.adjustments)),
                "yes" if entry.late else "no",
                _as_text(" ".join(" ".join(row.attention).split())[:500]),
            ]
        )
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel garbles accents.


def _as_text(cell: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    is_formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    return printable(f"'{cell}" if is_formula else cell)
