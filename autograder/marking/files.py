"""One marker's file, `marks/NAME.csv`. The page writes it, and so may a spreadsheet."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from autograder.classroom.names import words_of
from autograder.classroom.spreadsheet import (
    Sheet,
    as_text,
    cell_at,
    for_excel,
    from_text,
    read_number,
    read_sheet,
    tidy,
)
from autograder.errors import UsageError
from autograder.intake.text import decode
from autograder.reports.feedback import number
from autograder.writing import write

FORMAT = "1"
FOLDER = "marks"
COLUMNS = (
    *("student", "item", "points", "comment"),
    *("problem", "line", "cell", "shared", "revision", "work", "overrules", "format"),
)
#: The items that are neither marked by hand nor checks.
COMMENT, REVIEWED = "comment", "reviewed"
EXPECTED = "a marks file, with the columns student, item, points and comment"


@dataclass(frozen=True)
class Mark:
    """One row. With no student, it gives the words and the points of a shared comment."""

    student: str
    item: str
    points: float | None = None
    comment: str = ""
    problem: int | None = None
    line: int | None = None
    #: The notebook cell that the line is in.
    cell: int | None = None
    shared: str = ""
    #: Of a shared comment's wording. The highest in any marker's file counts.
    revision: int | None = None
    #: The submission that was marked.
    work: str = ""
    #: Other markers' marks for this item that it takes the place of, as in "ta1=4; ta2=3".
    overrules: str = ""
    #: What a person keeps in columns of their own, by title.
    others: tuple[tuple[str, str], ...] = ()
    marker: str = field(default="", compare=False)
    where: str = field(default="", compare=False, repr=False)

    @property
    def as_overruled(self) -> str:
        """With its points, so that it counts again if its marker changes them."""
        return f"{self.marker}={number(self.points or 0)}".casefold()


@dataclass(frozen=True)
class Rubric:
    #: The most that each item and each check can earn.
    limits: Mapping[str, float]
    problems: Sequence[int]


@dataclass(frozen=True)
class MarksFile:
    path: Path
    marks: tuple[Mark, ...] = ()
    #: Any rows above the titles.
    above: tuple[list[str], ...] = ()

    @property
    def unknown_columns(self) -> list[str]:
        return list(dict.fromkeys(title for mark in self.marks for title, _ in mark.others))

    def save(self) -> None:
        extra = self.unknown_columns
        rows = [
            [*_cells(m), *(dict(m.others).get(title, "") for title in extra)] for m in self.marks
        ]
        write(self.path, for_excel([*self.above, [*COLUMNS, *extra], *rows]), to_the_disk=True)


def marker_files(out: Path) -> list[Path]:
    """All that a person put there; not the lock files of Excel, or our own."""
    paths = sorted((out / FOLDER).glob("*"))
    return [
        p for p in paths if not p.name.startswith((".", "~$")) and p.name.lower() != "thumbs.db"
    ]


def read_marks(path: Path, rubric: Rubric) -> MarksFile:
    if not path.exists() or not decode(path.read_bytes())[0].strip():
        return MarksFile(path)
    sheet = read_sheet(path, lambda each: {"student", "item"} <= set(_titles(each)), EXPECTED)
    titles, marks = _titles(sheet), []
    for line, row in sheet.records():
        where = f"{path}, line {line}"
        if any(extra.strip() for extra in row[len(titles) :]):
            raise UsageError(f"{where} has too many cells. Put quotes round a cell with a comma.")
        cells = {title: from_text(cell_at(row, n)) for n, title in enumerate(titles)}
        others = [(t, cell_at(row, n)) for n, t in enumerate(titles) if t not in COLUMNS]
        try:
            mark = _mark(cells, rubric, tuple(each for each in others if each[1]), path.stem, where)
        except ValueError as error:
            raise UsageError(f"{where}: {error}") from None
        marks.append(mark)
    return MarksFile(path, tuple(marks), tuple(sheet.rows[: sheet.header_row]))


def read_points(text: str, item: str, rubric: Rubric) -> float | None:
    """Raises ValueError. A comment's points are added, so they may be below 0."""
    if not text.strip():
        return None
    if (points := read_number(text)) is None:
        raise ValueError(f"points must be a number such as 2 or 1.5, not {text!r}.")
    most = rubric.limits.get(item)
    if most is not None and not 0 <= points <= round(most, 2) + 0.005:
        raise ValueError(f"{item} can earn from 0 to {number(most)} points, not {text}.")
    # A check's share is shown to two decimals, and that figure means all of it.
    return most if most is not None and abs(points - most) <= 0.005 else points


def _titles(sheet: Sheet) -> list[str]:
    """Ours under any obvious spelling, once each; and any others as they were typed."""
    titles: list[str] = []
    for column, title in enumerate(sheet.titles):
        word = " ".join(words_of(title))
        word = re.sub(r"^(student|comment|item)s$|^(student) ?id$", r"\1\2", word)
        own = sheet.title(column) or f"column {column + 1}"
        name = word if word in COLUMNS else own
        titles.append(f"{own} ({column + 1})" if name in titles else name)
    return titles


def _mark(
    cells: dict[str, str],
    rubric: Rubric,
    others: tuple[tuple[str, str], ...],
    marker: str,
    where: str,
) -> Mark:
    def whole(title: str) -> int | None:
        value = read_number(text := cells.get(title, ""))
        if text and (value is None or value % 1 or value < 1):
            raise ValueError(f"{title} must be a whole number, not {text!r}.")
        return int(value) if value else None

    if whole("format") not in (None, int(FORMAT)):
        raise ValueError("it was written by a newer Newton Lab; please upgrade.")
    known = {name.casefold(): name for name in (*rubric.limits, COMMENT, REVIEWED)}
    if not (item := known.get(tidy(cells["item"]).casefold())):
        near = difflib.get_close_matches(cells["item"].casefold(), known, n=1, cutoff=0.5)
        raise ValueError(
            f"{cells['item']!r} is no by_hand item of these settings, no check, and not {COMMENT}."
            + (f" Did you mean {known[near[0]]}?" if near else " `rubric` lists the names.")
        )
    points = read_points(cells.get("points", ""), item, rubric)
    comment = cells.get("comment", "").replace("\r\n", "\n")
    shared, work = cells.get("shared", "").casefold(), cells.get("work", "").casefold()
    mark = Mark(
        *(cells["student"], item, points, comment, whole("problem"), whole("line"), whole("cell")),
        *(shared, whole("revision"), work, cells.get("overrules", ""), others, marker, where),
    )
    if not mark.student and not (shared and item == COMMENT):
        raise ValueError("it names no student.")
    if shared and (item != COMMENT or (mark.student and (comment or points is not None))):
        raise ValueError("a shared comment has its words and points in a row with no student.")
    if item == COMMENT and not (shared or comment or points):
        raise ValueError("the comment is empty.")
    if mark.problem and mark.problem not in rubric.problems:
        raise ValueError(f"there is no Problem {mark.problem}.")
    if item == REVIEWED and (comment or points is not None):
        raise ValueError(f"a row for {REVIEWED} takes no points or words. Use the item {COMMENT}.")
    return mark


def _cells(mark: Mark) -> list[str]:
    points = "" if mark.points is None else f"{mark.points:.10g}"
    numbers = [str(each or "") for each in (mark.problem, mark.line, mark.cell)]
    return [
        *(as_text(mark.student), mark.item, points, as_text(mark.comment), *numbers),
        *(as_text(mark.shared), str(mark.revision or ""), as_text(mark.work)),
        *(as_text(mark.overrules), FORMAT),
    ]
