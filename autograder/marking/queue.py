"""The queue for a whole class: the grader's doubts and the markers', less what has been seen."""

from collections import defaultdict
from dataclasses import dataclass

from autograder.classroom.index import ClassIndex, Member
from autograder.classroom.stale import key_of, tag_of
from autograder.marking.book import Book, problem_of
from autograder.marking.faults import Fault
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


def is_outdated(member: Member, mark: Mark) -> bool:
    return (
        mark.work != tag_of(member.standing.work) if mark.work else key_of(mark) in member.outdated
    )


def problems_seen(member: Member, book: Book) -> set[int | None]:
    """A problem has been looked at once any row for this submission is about it."""
    current = (mark for mark in book.rows.get(member.id, []) if not is_outdated(member, mark))
    return {problem_of(mark) for mark in current if mark.item == REVIEWED or problem_of(mark)}


def tasks_of(member: Member, book: Book) -> list[Task]:
    rows, seen = book.rows.get(member.id, []), problems_seen(member, book)
    tasks = [Task(member, reason, reason.problem in seen) for reason in member.reasons]
    if any(mark.item != REVIEWED and is_outdated(member, mark) for mark in rows):
        tasks.insert(0, Task(member, Reason(None, CHANGED, MARKS), None in seen))
    disputes = book.of(member.id).disputes if rows else ()
    return [Task(member, Reason(None, text, MARKS), False) for _, text in disputes] + tasks


def queue(index: ClassIndex, book: Book) -> list[Task]:
    tasks = [task for member in index.members for task in tasks_of(member, book)]
    return sorted(tasks, key=lambda task: -task.reason.doubt)


def groups(index: ClassIndex) -> list[list[tuple[Member, Fault]]]:
    """Those who share each fault, the largest group first."""
    found = defaultdict(list)
    for member in index.members:
        for fault in member.faults:
            found[fault.key].append((member, fault))
    return sorted(found.values(), key=lambda group: (-len(group), group[0][1].key))
