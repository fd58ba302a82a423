"""The instructor's view of a graded class."""

from collections.abc import Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from autograder.reports.feedback import number, printable
from autograder.reports.text import as_text
from autograder.roster import Row

MAX_ROWS = 60


def print_class(console: Console, rows: Sequence[Row]) -> None:
    if len(rows) == 1:
        console.print(Text(as_text(rows[0].result) + "\n"), soft_wrap=True)
    model = rows[0].result
    table = Table(box=None, header_style="bold", pad_edge=False)
    table.add_column("Student", overflow="fold")
    table.add_column("Status")
    for title in [*(f"P{p.number}" for p in model.problems), f"Total/{number(model.max_points)}"]:
        table.add_column(title, justify="right", no_wrap=True)
    for row in rows[:MAX_ROWS]:
        student = row.entry.student
        name = student.name if student.name == student.id else f"{student.name} ({student.id})"
        status = row.result.status.value + (", late" if row.entry.late else "")
        scores = ("" if points is None else number(points) for points in row.scores)
        table.add_row(Text(printable(name)), status, *scores)
    console.print(table)
    if len(rows) > MAX_ROWS:
        console.print(f"... and {len(rows) - MAX_ROWS} more in grades.csv.")
