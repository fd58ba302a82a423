"""The queue for a whole class: the grader's doubts and the markers', less what has been seen."""

from dataclasses import dataclass

from autograder.classroom.index import ClassIndex, Member
from autograder.marking.book import Book, is_outdated
from autograder.marking.files import REVIEWED, Mark
from autograder.marking.review import MARKS, Reason

CHANGED = (
    "The submission has changed since it was marked. Check the marks, and then set it as reviewed."
)


@dataclass(frozen=True)
class Task:
    member: Member
    reason: Reason
    is_done: bool


def problems_seen(member: Member, book: Book) -> set[int | None]:
    """A problem has been looked at once any row for this submission is about it."""
    return {mark.about for mark in _looks(member, book)}


def tasks_of(member: Member, book: Book) -> list[Task]:
    rows, looks = book.rows.get(member.id, []), _looks(member, book)
    seen = {key for mark in looks for key in mark.warnings.split()}
    tasks = [Task(member, reason, reason.key in seen) for reason in member.reasons]
    if any(mark.item != REVIEWED and is_outdated(mark, member.tag) for mark in rows):
        is_done = any(mark.about is None for mark in looks)
        tasks.insert(0, Task(member, Reason(None, CHANGED, MARKS), is_done))
    disputes = book.of(member.id, member.tag).disputes if rows else ()
    return [Task(member, Reason(None, text, MARKS), False) for _, text in disputes] + tasks


def queue(index: ClassIndex, book: Book) -> list[Task]:
    tasks = [task for member in index.members for task in tasks_of(member, book)]
    return sorted(tasks, key=lambda task: -task.reason.doubt)


def _looks(member: Member, book: Book) -> list[Mark]:
    current = (mark for mark in book.rows.get(member.id, []) if not is_outdated(mark, member.tag))
    return [mark for mark in current if mark.item == REVIEWED or mark.about]
