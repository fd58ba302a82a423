"""The instructor's view of a run, in the terminal."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress
from rich.table import Table
from rich.text import Text

from autograder.course.folder.request import ClassResult, Request
from autograder.course.roster import Row
from autograder.engine.feedback.text import as_text
from autograder.engine.feedback.wording import number, printable
from autograder.engine.judge.words import count

MAX_ROWS = 60
#: The overview has all of a longer remark, and all of the remarks.
MAX_REMARK, MAX_REMARKS = 600, 30


@contextlib.contextmanager
def progress_bar(out: Path) -> Iterator[Callable[[int, int], None]]:
    """After Ctrl-C, it says what is kept."""
    errors = Console(stderr=True, highlight=False)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal)
    task = bar.add_task("Grading", total=None)
    try:
        with bar:
            yield lambda done, total: bar.update(task, completed=done, total=total)
    except KeyboardInterrupt:
        done, total = int(bar.tasks[0].completed), bar.tasks[0].total
        kept = (
            f"The results of {done} of {total} students are kept in {out}."
            if total
            else "Nothing was graded."
        )
        text = (
            f"\nStopped. {kept} Run the same command again to go on. Until that run ends, do not "
            "upload any grades.csv, gradebook.csv or feedback.zip that is there: "
            "it may be out of date."
        )
        errors.print(Text(printable(text)), soft_wrap=True)
        raise SystemExit(130) from None


def print_outcome(request: Request, outcome: ClassResult) -> None:
    console, out = Console(highlight=False), request.out
    _print_rows(console, outcome.rows)
    flagged = len({row.entry.folder for row, _ in outcome.queue})
    fresh = len(outcome.rows) - outcome.reused
    lines = [
        *_shortened(outcome.remarks),
        f"Graded {fresh}; {outcome.reused} unchanged; {flagged} to look at.",
        f"Overview: {out / 'index.html'}",
        f"Grades:   {out / 'grades.csv'}",
    ]
    if len(outcome.rows) > 1:
        lines.append(f"Similar:  {out / 'similar.html'}")
    only = "-changes" if outcome.changed else ""
    if outcome.changed:
        grades, reports = count(outcome.changed[0], "grade"), count(outcome.changed[1], "report")
        lines.append(f"Changes:  {out / 'changes.csv'} ({grades} and {reports} since the release)")
    if outcome.upload:
        lines.append(f"Upload:   {out / outcome.upload.replace('.', f'{only}.')}")
    if request.reports:
        lines.append(f"Feedback: {out / f'feedback{only}.zip'}")
    console.print(Text(printable("\n" + "\n".join(lines))), soft_wrap=True)
    for warning in _shortened(outcome.warnings, 3 * MAX_REMARK):
        console.print(Text(printable(f"\nWARNING: {warning}"), "bold yellow"), soft_wrap=True)


def _shortened(remarks: Sequence[str], length: int = MAX_REMARK) -> Iterator[str]:
    for remark in remarks[:MAX_REMARKS]:
        parting = "; " if "; " in remark[:length] else ", "
        start = remark[:length].rsplit(parting, 1)[0]
        more = f"{parting}and {remark[len(start) :].count(parting)} more in the overview."
        yield remark if len(remark) <= length else start + more
    if len(remarks) > MAX_REMARKS:
        yield f"... and {len(remarks) - MAX_REMARKS} more in the overview."


def _print_rows(console: Console, rows: Sequence[Row]) -> None:
    if len(rows) == 1:
        console.print(Text(as_text(rows[0].result) + "\n"), soft_wrap=True)
    model = rows[0].result
    table = Table(box=None, header_style="bold", pad_edge=False)
    table.add_column("Student", overflow="fold")
    table.add_column("Status")
    for title in [*(f"P{p.number}" for p in model.problems), f"Total/{number(model.max_points)}"]:
        table.add_column(title, justify="right", no_wrap=True)
    for row in rows[:MAX_ROWS]:
        unmarked = "unmarked" if row.unmarked else ""
        labels = [row.result.status.value, row.entry.lateness.label, unmarked]
        status = ", ".join(filter(None, labels))
        scores = ("" if points is None else number(points) for points in row.scores)
        table.add_row(Text(printable(row.entry.student.label)), status, *scores)
    console.print(table)
    if len(rows) > MAX_ROWS:
        console.print(f"... and {len(rows) - MAX_ROWS} more in grades.csv.")
