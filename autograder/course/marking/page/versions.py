"""What the History page shows of one marker's marks, and what its buttons do."""

from collections.abc import Mapping

from autograder.course.folder.index import Member
from autograder.course.folder.marks_file import REVIEWED, Mark, token
from autograder.course.marking.history import Version, content_of
from autograder.course.marking.page.edits import Editor, MarksEdit, Outdated
from autograder.course.marking.page.session import MarkingSession, State


class Past:
    def __init__(self, marking: MarkingSession, state: State) -> None:
        self._marking, self._all_marks, self._index = marking, state.all_marks, state.graded.index
        own = [
            mark for mark in self._all_marks.as_written.values() if mark.marker == marking.marker
        ]
        self._in_force, self._versions = {*map(content_of, own)}, marking.history.versions()
        self._wordings = {v.mark.shared: v.mark for v in self._versions[::-1] if not v.mark.student}
        self.overwritten = marking.history.overwritten(self._all_marks)
        self.seen = self._all_marks.seen(own)

    def versions(self, member: Member | None) -> list[Version]:
        """One student's, with the wordings of their comments; or everyone's."""
        shown = [version for version in self._versions if version.mark.item != REVIEWED]
        if not member:
            return shown
        own = [version for version in shown if self.member_of(version.mark) is member]
        shared = {version.mark.shared for version in own}
        return [v for v in shown if v in own or (not v.mark.student and v.mark.shared in shared)]

    def member_of(self, mark: Mark) -> Member | None:
        return self._index.by_id.get(self._all_marks.student_of(mark)) if mark.student else None

    def wording_of(self, mark: Mark) -> Mark:
        if not (mark.student and mark.shared):
            return mark
        in_force = self._all_marks.shared.get(mark.shared)
        return in_force[0] if in_force else self._wordings.get(mark.shared, mark)

    def is_in_force(self, mark: Mark) -> bool:
        return content_of(mark) in self._in_force

    def key_of(self, mark: Mark) -> str:
        return token(mark.id, mark.student, mark.item, mark.points, mark.comment)

    def edit(self, form: Mapping[str, str]) -> MarksEdit:
        if form["seen"] != self.seen:
            raise Outdated("Your marks have changed meanwhile. Look at them again.")
        editor, changed = Editor(self._all_marks, self._marking.marker), self.overwritten
        if "accept" in form:
            self._marking.history.record(changed.lost, changed.returned)
            return MarksEdit("nothing")
        if "restore_all" in form:
            return editor.restore(changed.lost, changed.returned)
        marks = [v.mark for v in self._versions if self.key_of(v.mark) == form["restore"]][:1]
        lacking = [
            m for m in marks if m.student and m.shared and m.shared not in self._all_marks.shared
        ]
        return editor.restore([*marks, *map(self.wording_of, lacking)])
