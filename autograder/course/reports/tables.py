"""The class's tables, in a form that Excel opens correctly."""

from collections.abc import Iterable, Sequence

from autograder.course.folder.doubts import Reason
from autograder.course.folder.releases import Change
from autograder.course.platforms.spreadsheet import as_text, for_excel
from autograder.course.roster import Row
from autograder.engine.feedback.wording import number


def grades_csv(rows: Sequence[Row]) -> bytes:
    problems = [f"problem_{problem.number}" for problem in rows[0].result.problems]
    titles = [
        *("student", "name", "status", *problems, "total", "max_total", "adjustment"),
        *("late", "note", "late_by", "late_penalty"),
    ]
    if by_hand := [item.name for item in rows[0].result.by_hand]:
        titles += [*by_hand, "unmarked"]
    return for_excel([titles, *map(_grades, rows)])


def _grades(row: Row) -> list[str]:
    entry = row.entry
    return [
        as_text(entry.student.id),
        as_text(entry.student.name),
        row.result.status.value,
        *("" if points is None else number(points) for points in row.scores),
        number(row.result.max_points),
        number(row.adjustment),
        "yes" if entry.lateness.is_late else "no",
        as_text(" ".join(" ".join(row.attention).split())[:500]),
        entry.lateness.amount,
        number(row.late_penalty),
        *("" if item.points is None else number(item.points) for item in row.result.by_hand),
        *([" ".join(row.unmarked)] if row.result.by_hand else []),
    ]


def pairs_csv(titles: tuple[str, str], pairs: Iterable[tuple[str, str, float]]) -> bytes:
    rows = ([as_text(a), as_text(b), f"{similarity:.3f}"] for a, b, similarity in pairs)
    return for_excel([[*titles, "similarity"], *rows])


def review_csv(queue: Iterable[tuple[Row, Reason]]) -> bytes:
    rows = (
        [as_text(row.entry.student.id), str(reason.problem or ""), as_text(reason.text)]
        for row, reason in queue
    )
    return for_excel([["student", "problem", "reason"], *rows])


def changes_csv(changes: Iterable[Change]) -> bytes:
    rows = [["student", "old", "new", "cause"]]
    for change in changes:
        now, old = change.member.standing, "" if change.old is None else number(change.old)
        cause = f"{change.cause}; not in the upload" if now.is_entered is False else change.cause
        rows.append([as_text(change.member.id), old, number(now.total or 0), as_text(cause)])
    return for_excel(rows)
