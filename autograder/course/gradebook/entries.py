"""Makes the roster: each student, with their adjustments and their lateness."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from autograder.course.directory import Directory
from autograder.course.gradebook.adjustments import AdjustmentLine
from autograder.course.gradebook.deadlines import Deadlines
from autograder.course.gradebook.matching import Match, Matcher
from autograder.course.platforms.submissions import Platform, Student, Submission
from autograder.course.roster import Entry, folder_name
from autograder.engine.errors import UsageError
from autograder.engine.result import Adjustment, Aside

SENT_NOTHING = Aside("Sent nothing, and has the total that the adjustments give.")


@dataclass(frozen=True)
class Handin:
    """A submission, with an entry for each student who sent it."""

    submission: Submission
    entries: tuple[Entry, ...]
    #: Whose work it is. Two with an owner in common are no pair of copies.
    owners: frozenset[str]
    is_moodle_group: bool = False


class Roster:
    def __init__(
        self,
        submissions: Sequence[Submission],
        matcher: Matcher | None,
        was_graded: Callable[[str], bool],
    ) -> None:
        self._submissions, self._matcher = list(submissions), matcher
        self._students = [student for each in submissions for student in each.students]
        self._directory = Directory(self._students, was_graded)
        self._by_id = {student.id: student for student in self._students}
        self._adjustments: defaultdict[str, list[Adjustment]] = defaultdict(list)
        self._senders = {line: s for s in self._students for line in self._match(s).lines}
        #: Those who sent nothing, by what the gradebook or the adjustments file calls them.
        self._absentees: dict[Student, Student] = {}
        self.remarks: list[str] = []

    def adjust(self, line: AdjustmentLine) -> None:
        if not (student := self._student_for(line)):
            return
        together = [*self._adjustments[student.id], line.adjustment]
        totals = {each.total for each in together} - {None}
        if len(totals) > 1 or (totals and any(each.points for each in together)):
            raise UsageError(
                f"{line.where}: {student.name} has a total, and another line that changes the "
                "score. A total is final, so keep one of the two."
            )
        self._adjustments[student.id] = together

    def handins(self, deadlines: Deadlines) -> list[Handin]:
        taken: set[str] = set()
        handins = []
        for submission in self._submissions:
            entries, owners = [], set()
            for student in submission.students:
                lines, adjustments = self._match(student).lines, self._adjustments[student.id]
                lateness, remarks = deadlines.lateness(submission, lines, adjustments)
                folder = folder_name(student.id, taken)
                remarks = [*submission.remarks, *remarks]
                entries.append(Entry(student, folder, lateness, tuple(adjustments), tuple(remarks)))
                owners |= {student.own_id, *self._groups_of(student)}
            is_group = submission.platform is Platform.MOODLE and any(
                self._match(student).is_group or not student.own_id.isdecimal()
                for student in submission.students
            )
            handins.append(Handin(submission, tuple(entries), frozenset(owners), is_group))
        return handins

    def _groups_of(self, student: Student) -> list[str]:
        """Older Moodles give each member a copy, in a folder named for the group and the member."""
        groups = (group for line in self._match(student).lines for group in line.groups if group)
        return [f"group {group}" for group in groups if student.name.startswith(f"{group}-")]

    def _student_for(self, line: AdjustmentLine) -> Student | None:
        who, has_total = line.who, line.adjustment.total is not None
        found = self._directory.meant_by(who)
        listed = self._matcher.look_up(who).lines if self._matcher else []
        if not found and self._directory.was_graded(who):  # They have left. A namesake's row stays.
            listed = [each for each in listed if each not in self._senders]
        sender = self._senders.get(listed[0]) if listed else None
        if found and listed and not sender and has_total and self._match(found[0]).lines:
            found.append(listed[0].student)
        if len(found) > 1:
            choices = " or ".join(f"{student.id} ({student.name})" for student in found)
            raise UsageError(
                f"{line.where}: {who!r} fits more than one student: {choices}. "
                "Write an id or a name that only one of them has."
            )
        if found:
            return found[0]
        if sender and not self._match(sender).is_group:
            return sender
        if has_total and not sender and who and (listed or not self._matcher):
            return self._absentee(listed[0].student if listed else Student(who, who))
        reason = f"no submission is from {who!r}"
        if sender:
            reason = f"{who!r} is in {sender.name}, which is graded as one"
        self.remarks.append(f"{line.where} was not applied: {reason}.")
        return None

    def _absentee(self, student: Student) -> Student:
        if student not in self._absentees:
            is_taken = student.id in self._by_id
            self._absentees[student] = (
                replace(student, id=f"{student.id} #0") if is_taken else student
            )
            self._submissions.append(Submission([self._absentees[student]], remarks=[SENT_NOTHING]))
        return self._absentees[student]

    def _match(self, student: Student) -> Match:
        return self._matcher.match(student) if self._matcher else Match()
