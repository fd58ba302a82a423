"""The students who share each fault, less those whose marker has overruled it."""

from collections import defaultdict
from collections.abc import Iterable

from autograder.course.folder.faults import Fault, faults_in
from autograder.course.folder.index import Member
from autograder.course.folder.store import Store
from autograder.course.marking.apply import marked
from autograder.course.marking.marks import Marks

Group = list[tuple[Member, Fault]]


def standing_faults(member: Member, marks: Marks, store: Store) -> list[Fault]:
    has_verdicts = any("." in item and points for item, points, _ in marks.settled)
    if member.faults and has_verdicts and (result := store.result(member.folder)):
        return faults_in(marked(result, marks, [], {}))
    return member.faults


def groups(faults: Iterable[tuple[Member, list[Fault]]]) -> dict[str, Group]:
    """By the fault's key, the largest group first."""
    found = defaultdict(list)
    for member, own in faults:
        for fault in own:
            found[fault.key].append((member, fault))
    return dict(sorted(found.items(), key=lambda pair: (-len(pair[1]), pair[0])))
