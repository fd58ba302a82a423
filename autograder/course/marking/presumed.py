"""What a row was made for, if it does not say: the class as it was when the row first appeared."""

import json
from typing import Any

from autograder.course.folder.index import ClassIndex
from autograder.course.folder.marks_file import Mark, tag_of
from autograder.course.folder.rubric_changes import IN_DOUBT, Rubric

#: In place of `work`, where all that is known is that the submission has changed since.
EARLIER_WORK = "w0"


def presumed(mark: Mark, student: str, last: ClassIndex, rubric: Rubric) -> dict[str, Any]:
    """Values for its blank cells. Each run stores them, so that they never change again."""
    values: dict[str, Any] = {}
    if member := last.by_id.get(student):
        if not mark.work:
            is_outdated = member.outdated and _key_in_format_1(mark) in member.outdated
            values["work"] = EARLIER_WORK if is_outdated else tag_of(member.standing.work)
        if not mark.warnings:
            values["warnings"] = member.warnings_about(mark.about)
    item = rubric.name_of(mark.item)
    if mark.out_of is None and mark.points is not None and item in last.limits:
        # The page showed the old worth. In a spreadsheet, either may have been meant.
        is_sure = mark.work or not mark.points or rubric.limits.get(item) == last.limits[item]
        values["out_of"] = last.limits[item] if is_sure else IN_DOUBT
    stored = last.presumed.get(mark.id, {})
    return values | {name: v for name, v in stored.items() if getattr(mark, name) in (None, "")}


def _key_in_format_1(mark: Mark) -> str:
    return json.dumps([mark.marker, mark.student, mark.item, mark.points, mark.comment, mark.line])
