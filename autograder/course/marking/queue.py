"""The queue for a whole class: the grader's doubts and the markers', less what has been seen."""

from dataclasses import dataclass

from autograder.course.folder.doubts import MARKS, Reason
from autograder.course.folder.index import ClassIndex, Member
from autograder.course.folder.marks_file import REVIEWED, Mark
from autograder.course.marking.marks import AllMarks, is_outdated

CHANGED = (
    "The submission has changed since it was marked. Check the marks, and then set it as reviewed."
)


@dataclass(frozen=True)
class Task:
    member: Member
    reason: Reason
    is_done: bool


def problems_seen(member: Member, all_marks: AllMarks) -> set[int | None]:
    """A problem has been looked at once any row for this submission is about it."""
    return {mark.about for mark in _looks(member, all_marks)}


def tasks_of(member: Member, all_marks: AllMarks) -> list[Task]:
    rows, looks = all_marks.rows.get(member.id, []), _looks(member, all_marks)
    seen = {key for mark in looks for key in mark.warnings.split()}
    tasks = [Task(member, reason, reason.key in seen) for reason in member.reasons]
    if any(mark.item != REVIEWED and is_outdated(mark, member.tag) for mark in rows):
        is_done = any(mark.about is None for mark in looks)
        tasks.insert(0, Task(member, Reason(None, CHANGED, MARKS), is_done))
    disputes = all_marks.of(member.id, member.tag).disputes if rows else ()
    return [Task(member, Reason(None, text, MARKS), False) for _, text in disputes] + tasks


def queue(index: ClassIndex, all_marks: AllMarks) -> list[Task]:
    tasks = [task for member in index.members for task in tasks_of(member, all_marks)]
    return sorted(tasks, key=lambda task: -task.reason.doubt)


def _looks(member: Member, all_marks: AllMarks) -> list[Mark]:
    current = (
        mark for mark in all_marks.rows.get(member.id, []) if not is_outdated(mark, member.tag)
    )
    return [mark for mark in current if mark.item == REVIEWED or mark.about]
