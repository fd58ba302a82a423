"""Decides what goes into one student's cell of the gradebook, and what must be said about it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from autograder.course.folder.releases import ReleaseRow
from autograder.course.platforms.export import Export, ExportRow
from autograder.course.platforms.spreadsheet import cell_at, read_number
from autograder.course.platforms.submissions import Platform
from autograder.course.roster import Row
from autograder.engine.feedback.wording import number
from autograder.engine.result import Status

#: What a cell may hold that is no grade.
PLACEHOLDERS = ("", "-", "needs grading", "in progress")
REPLACED = "Replaced what was already there"
EDITED = "Edited in the platform since the release, and left as it is. Our report shows our total"
CLASH = "Edited in the platform since the release, but our result changed too, so ours replaces it"
DOCKED = "Below what we sent: either Canvas took its own late deduction, or someone edited it"
LATE_AND_LEFT = f"{DOCKED}. It is left as it is"
LATE_AND_REPLACED = f"{DOCKED}. Our result has changed, so ours replaces it"
NOT_ARRIVED = (
    "The gradebook shows what was there before our last upload. Either the import skipped these, "
    "or someone set them so. They are in the upload again; delete the row of any that was meant"
)
MOODLE_SKIPS_ZEROS = (
    "Some versions of Moodle never import a 0. After the import, check these, and enter the 0 by "
    "hand if it is missing"
)
MOODLE_SKIPS_CHANGES = (
    "Moodle may skip a changed grade without a word. When you import, tick the box that allows "
    "updating records that were modified more recently, and then check these"
)
WARNINGS = (CLASH, LATE_AND_REPLACED, NOT_ARRIVED, MOODLE_SKIPS_ZEROS, MOODLE_SKIPS_CHANGES)


@dataclass
class GradeCell:
    before: str
    #: Ours, or None if the cell is left as it is.
    grade: float | None = None
    #: Whether the upload repeats what the cell holds.
    is_repeated: bool = False
    #: Why it must be sent again, even if the total has not changed.
    resent_because: str = ""
    #: Each remark, with what follows the student's name in it.
    remarks: list[tuple[str, str]] = field(default_factory=list)


def decide(
    row: Row, line: ExportRow, export: Export, uploads: Sequence[ReleaseRow], exported: datetime
) -> GradeCell:
    """`uploads` are the releases that held this student's grade."""
    cell = GradeCell(cell_at(line.cells, export.column))
    if reason := _reason_to_keep(cell.before, row, line, uploads):
        cell.remarks.append((reason, ""))
        return cell
    total = row.total or 0, row.result.max_points
    grade = _as_entered(*total, line, export)
    sent = [_sent_in(upload, line, export) for upload in uploads]
    held, remark = read_number(cell.before), REPLACED
    if uploads and not _is_among(grade, sent[-1:]):
        cell.resent_because = "the column's points have changed"
    if uploads and not _is_among(held, [grade, sent[-1]]):
        is_fresh = exported >= uploads[-1].time
        if _is_an_edit(cell.before, sent, uploads):
            may_be_docked = export.platform is Platform.CANVAS and row.entry.lateness.is_late
            may_be_docked &= held is not None and held < sent[-1]
            if not cell.resent_because:
                cell.is_repeated = is_fresh
                remark = LATE_AND_LEFT if may_be_docked else EDITED
                cell.remarks.append((remark, f", {cell.before}"))
                return cell
            remark = LATE_AND_REPLACED if may_be_docked else CLASH
        elif is_fresh:
            cell.resent_because, remark = "the gradebook lacks the last upload", NOT_ARRIVED
    cell.grade = grade
    if not line.out_of:
        cell.remarks.append(("Entered unscaled, as the gradebook gives no maximum above 0", ""))
    if line.out_of is not None and (scaled := _scaled(*total, line)) > line.out_of:
        cell.remarks.append((f"Above the maximum. {export.above_maximum}", f", {number(scaled)}"))
    if held != grade and (cell.before or remark == NOT_ARRIVED):
        cell.remarks.append((remark, f", {cell.before or 'a blank'} by {number(grade)}"))
    is_news = cell.resent_because or not uploads
    if export.platform is Platform.MOODLE and is_news:
        if not grade and (held != grade or uploads):
            cell.remarks.append((MOODLE_SKIPS_ZEROS, ""))
        if uploads or (held != grade and line.was_graded):
            cell.remarks.append((MOODLE_SKIPS_CHANGES, ""))
    return cell


def _is_an_edit(cell: str, sent: list[float], uploads: Sequence[ReleaseRow]) -> bool:
    """Nothing that we sent, or found there before sending, is an edit."""
    found = [upload.standing.cell_before for upload in uploads]
    is_known = cell in found or _is_among(read_number(cell), [*sent, *map(read_number, found)])
    return not is_known and cell.casefold() not in PLACEHOLDERS


def _is_among(value: float | None, others: Sequence[float | None]) -> bool:
    return value is not None and any(x is not None and abs(value - x) < 0.006 for x in others)


def _sent_in(upload: ReleaseRow, line: ExportRow, export: Export) -> float:
    standing = upload.standing
    if standing.entered is None:  # A release of format 1.
        return _as_entered(standing.total or 0, standing.out_of, line, export)
    return standing.entered


def _as_entered(total: float, out_of: float, line: ExportRow, export: Export) -> float:
    grade = _scaled(total, out_of, line)
    is_capped = export.platform is Platform.MOODLE and line.out_of is not None
    return min(grade, line.out_of or 0) if is_capped else grade


def _scaled(total: float, out_of: float, line: ExportRow) -> float:
    return round(total * line.out_of / out_of if line.out_of else total, 2)


def _reason_to_keep(old: str, row: Row, line: ExportRow, uploads: Sequence[ReleaseRow]) -> str:
    if old.casefold() in ("ex", "excused", "exempt"):
        return "Excused, and left unchanged"
    if old.casefold() == "n/a":
        return "Marked N/A (not assigned, or still anonymous), and left unchanged"
    if line.is_locked:
        return "Locked in Moodle, and left unchanged"
    if row.total is None:
        return "Left unchanged, as the grader failed"
    if row.unmarked:
        return "Left unchanged, as an item is disputed or unmarked"
    has_grade = old.casefold() not in PLACEHOLDERS and read_number(old) != 0
    has_grade |= bool(uploads and uploads[-1].standing.total)  # The export may be older than it.
    could_not_run = row.result.status is not Status.GRADED and not row.total
    if has_grade and could_not_run and not row.entry.has_set_total:
        return "Kept the grade that was already there, as the submission could not be run"
    return ""
