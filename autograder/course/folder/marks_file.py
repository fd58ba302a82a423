"""One marker's file, `marks/NAME.csv`. The page writes it, and so may a spreadsheet."""

import hashlib
import re
import secrets
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from autograder.course.platforms.names import words_of
from autograder.course.platforms.spreadsheet import (
    Sheet,
    as_text,
    cell_at,
    for_excel,
    from_text,
    read_number,
    read_sheet,
    tidy,
)
from autograder.engine.errors import UsageError
from autograder.engine.intake.text import decode
from autograder.engine.writing import write

#: Format 1 has no id, out_of or warnings.
FORMAT = 2
FOLDER, HISTORY = "marks", "history"
COLUMNS = (
    *("student", "item", "points", "comment", "problem", "line", "cell", "shared", "revision"),
    *("work", "overrules", "format", "out_of", "warnings", "id"),
)
#: The items that are neither marked by hand nor checks.
COMMENT, REVIEWED = "comment", "reviewed"
EXPECTED = "a marks file, with the columns student, item, points and comment"
#: How the id of a row begins, if the page saved it, and if it has none in its file.
SAVED, TYPED = "r", "t"


def new_id() -> str:
    return SAVED + secrets.token_hex(6)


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
    #: Of a shared comment's wording, or of an overruling. The higher one is the later.
    revision: int | None = None
    #: The submission that was marked.
    work: str = ""
    #: Other markers' marks for this item that it takes the place of, as in "ta1=4; ta2=3".
    overrules: str = ""
    #: What the item was worth.
    out_of: float | None = None
    #: The keys of the queue's warnings that the marker had been shown.
    warnings: str = ""
    #: Each version of a row has its own.
    id: str = field(default_factory=new_id)
    #: What a person keeps in columns of their own, by title.
    others: tuple[tuple[str, str], ...] = ()
    marker: str = field(default="", compare=False)
    where: str = field(default="", compare=False, repr=False)

    @property
    def about(self) -> int | None:
        """The problem. A check is named as in problem_1.solves_without_inverting."""
        check = re.match(r"(?i)problem_(\d+)\.", self.item)
        return int(check[1]) if check else self.problem

    @property
    def is_scored(self) -> bool:
        """Whether it is for an item or a check, of which a marker has one mark."""
        return self.item.casefold() not in (COMMENT, REVIEWED)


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


def token(*values: object) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()[:10]


def tag_of(work: str) -> str:
    """A submission's digest in a marks file: short, and nothing that Excel takes for a number."""
    return f"w{work[:10]}"


def marker_files(out: Path) -> list[Path]:
    """All that a person put there; not the lock files of Excel, or our own."""
    paths = sorted((out / FOLDER).glob("*"))
    ours = (HISTORY, "thumbs.db", "desktop.ini")
    return [p for p in paths if not p.name.startswith((".", "~$")) and p.name.lower() not in ours]


def read_marks(path: Path) -> MarksFile:
    if not path.exists() or not decode(path.read_bytes())[0].strip():
        return MarksFile(path)
    sheet = read_sheet(path, lambda each: {"student", "item"} <= set(_titles(each)), EXPECTED)
    titles, marks = _titles(sheet), []
    copies: Counter[str] = Counter()
    for line, row in sheet.records():
        where = f"{path}, line {line}"
        if any(extra.strip() for extra in row[len(titles) :]):
            raise UsageError(f"{where} has too many cells. Put quotes round a cell with a comma.")
        cells = {title: from_text(cell_at(row, n)) for n, title in enumerate(titles)}
        others = [(t, cell_at(row, n)) for n, t in enumerate(titles) if t not in COLUMNS]
        try:
            mark = _mark(cells, tuple(each for each in others if each[1]), path.stem, where)
        except ValueError as error:
            raise UsageError(f"{where}: {error}") from None
        if not mark.id or copies[mark.id]:  # Typed by hand, or copied from another row.
            content = token(path.stem, _cells(mark)[:9])
            copies[content] += 1
            mark = replace(mark, id=TYPED + token(content, copies[content]))
        copies[mark.id] += 1
        marks.append(mark)
    return MarksFile(path, tuple(marks), tuple(sheet.rows[: sheet.header_row]))


def read_points(text: str) -> float | None:
    """Raises ValueError."""
    if (points := read_number(text)) is None and text.strip():
        raise ValueError(f"points must be a number such as 2 or 1.5, not {text!r}.")
    return points


def _titles(sheet: Sheet) -> list[str]:
    """Ours under any obvious spelling, once each; and any others as they were typed."""
    titles: list[str] = []
    for column, title in enumerate(sheet.titles):
        word = "_".join(words_of(title))
        word = re.sub(r"^(student|comment|item)s$|^(student)_?id$", r"\1\2", word)
        own = sheet.title(column) or f"column {column + 1}"
        name = word if word in COLUMNS else own
        titles.append(f"{own} ({column + 1})" if name in titles else name)
    return titles


def _mark(
    cells: dict[str, str], others: tuple[tuple[str, str], ...], marker: str, where: str
) -> Mark:
    def whole(title: str) -> int | None:
        value = read_number(text := cells.get(title, ""))
        if text and (value is None or value % 1 or value < 1):
            raise ValueError(f"{title} must be a whole number, not {text!r}.")
        return int(value) if value else None

    if (whole("format") or 1) > FORMAT:
        raise ValueError("it was written by a newer Newton Lab; please upgrade.")
    out_of = read_number(text := cells.get("out_of", ""))
    if text and (out_of is None or out_of < 0):
        raise ValueError(f"out_of must be a number such as 5, not {text!r}.")
    id = cells.get("id", "")
    if not (is_ours := re.fullmatch(rf"(?i){SAVED}[0-9a-f]{{12}}", id)) and id:
        others += (("your id", id),)  # Files of format 1 may have a column of that name.
    mark = Mark(
        student=cells["student"],
        item=tidy(cells["item"]),
        points=read_points(cells.get("points", "")),
        comment=cells.get("comment", "").replace("\r\n", "\n"),
        problem=whole("problem"),
        line=whole("line"),
        cell=whole("cell"),
        shared=cells.get("shared", "").casefold(),
        revision=whole("revision"),
        work=cells.get("work", "").casefold(),
        overrules=cells.get("overrules", ""),
        out_of=out_of,
        warnings=cells.get("warnings", "").casefold(),
        id=id.casefold() if is_ours else "",
        others=others,
        marker=marker,
        where=where,
    )
    _validate(mark)
    return mark


def _validate(mark: Mark) -> None:
    item, has_content = mark.item.casefold(), bool(mark.comment) or mark.points is not None
    if not mark.student and not (mark.shared and item == COMMENT):
        raise ValueError("it names no student.")
    if mark.shared and (item != COMMENT or (mark.student and has_content)):
        raise ValueError("a shared comment has its words and points in a row with no student.")
    if item == COMMENT and not (mark.shared or mark.comment or mark.points):
        raise ValueError("the comment is empty.")
    if item == REVIEWED and has_content:
        raise ValueError(f"a row for {REVIEWED} takes no points or words. Use the item {COMMENT}.")


def _cells(mark: Mark) -> list[str]:
    points, out_of = ("" if x is None else f"{x:.10g}" for x in (mark.points, mark.out_of))
    numbers = [str(each or "") for each in (mark.problem, mark.line, mark.cell)]
    return [
        *(as_text(mark.student), as_text(mark.item), points, as_text(mark.comment), *numbers),
        *(as_text(mark.shared), str(mark.revision or ""), as_text(mark.work)),
        *(as_text(mark.overrules), str(FORMAT), out_of, as_text(mark.warnings)),
        mark.id if mark.id.startswith(SAVED) else "",
    ]
