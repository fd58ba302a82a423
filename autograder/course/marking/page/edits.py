"""What each of the page's forms does to the marker's rows. Each says which rows it replaces."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from autograder.course.folder.index import Member
from autograder.course.folder.marks_file import COMMENT, REVIEWED, Mark, new_id
from autograder.course.marking.marks import AllMarks
from autograder.engine.errors import UsageError
from autograder.engine.feedback.wording import number


class Outdated(UsageError):
    """The edit would replace something that the marker has not seen."""


@dataclass(frozen=True)
class MarksEdit:
    #: As in "the mark for style".
    title: str
    removed: list[Mark] = field(default_factory=list)
    added: list[Mark] = field(default_factory=list)
    #: Edits in a row that have the same one are undone together.
    typing: object = None

    def continues(self, last: "MarksEdit") -> bool:
        return bool(self.typing) and self.typing == last.typing and self.removed == last.added


@dataclass(frozen=True)
class Anchor:
    """Whose work, which submission of it, and where."""

    member: Member
    work: str
    problem: int | None = None
    cell: int | None = None
    line: int | None = None

    def row(self, item: str) -> Mark:
        row = Mark(self.member.id, item, None, "", self.problem, self.line, self.cell)
        return replace(row, work=self.work, warnings=self.member.warnings_about(row.about))


@dataclass(frozen=True)
class Editor:
    all_marks: AllMarks
    marker: str

    def own(self, member: Member, item: str) -> list[Mark]:
        return self.all_marks.own(self.marker, member.id, item)

    def require_seen(self, rows: list[Mark], seen: str) -> None:
        if self.all_marks.seen(rows) != seen:
            now = " and ".join(filter(None, map(_in_words, rows))) or "nothing"
            raise Outdated(f"This was changed elsewhere, and now holds {now}.")

    def set_points(
        self, anchor: Anchor, item: str, points: float | None, words: str, out_of: float
    ) -> MarksEdit:
        """With no points and no words, the mark is taken back."""
        old = self.own(anchor.member, item)
        new = replace(Anchor(anchor.member, anchor.work).row(item), points=points, comment=words)
        new = replace(new, out_of=out_of)
        if old:
            kept = {name: getattr(old[0], name) for name in ("overrules", "revision", "others")}
            new = replace(new, **kept)
        is_kept = bool(points is not None or words or new.others)
        if len(old) == 1 and replace(old[0], id=new.id) == new:
            old, is_kept = [], False
        return MarksEdit(f"the mark for {item}", old, [new] if is_kept else [])

    def set_for_all(
        self, anchors: Sequence[Anchor], item: str, points: float | None, words: str, out_of: float
    ) -> MarksEdit:
        """What is left blank stays as each student has it."""
        if points is None and not words:
            raise UsageError("Give the points, or write a comment.")
        whole = MarksEdit(f"the group's marks for {item}")
        for anchor in anchors:
            old = next(iter(self.own(anchor.member, item)), Mark("", item))
            if points is None:
                worth = self.all_marks.rubric.limits[item]
                edit = self.set_points(anchor, item, old.points, words, worth)
            else:
                edit = self.set_points(anchor, item, points, words or old.comment, out_of)
            whole.removed.extend(edit.removed)
            whole.added.extend(edit.added)
        return whole

    def overrule(self, member: Member, item: str, seen: str) -> MarksEdit:
        rows = [row for row in self.all_marks.rows.get(member.id, []) if row.item == item]
        if seen != self.all_marks.views_seen(rows):
            raise Outdated("Those marks have just changed. Look at them again.")
        rivals = [row for row in rows if row.marker != self.marker and row.points is not None]
        names, old = "; ".join(map(self.all_marks.as_overruled, rivals)), self.own(member, item)
        new = [
            replace(
                self.all_marks.in_full(row), id=new_id(), overrules=names, revision=_after(rows)
            )
            for row in old
        ]
        return MarksEdit(f"the overruling for {item}", old, new)

    def add_comment(self, anchors: Sequence[Anchor], points: float | None, words: str) -> MarksEdit:
        """Every comment can be used again."""
        if not words:
            raise UsageError("Write the comment first. Students are told why they gain or lose.")
        for key, (wording, *rivals) in self.all_marks.shared.items():
            if (wording.comment, wording.points) == (words, points) and not rivals:
                return self.use_comment(anchors, key, self.all_marks.wording_seen(key))
        wording = Mark("", COMMENT, points, words, shared=f"c{secrets.token_hex(4)}x", revision=1)
        return MarksEdit("the comment", [], [wording, *self._uses(anchors, wording.shared)])

    def use_comment(self, anchors: Sequence[Anchor], shared: str, seen: str) -> MarksEdit:
        """Its wording is copied, so that each marker's file stands alone."""
        self._require_wording(shared, seen)
        latest, own = self.all_marks.shared[shared][0], self._wordings(shared)
        if any(mark.revision == latest.revision for mark in own):
            return MarksEdit("the comment", [], self._uses(anchors, shared))
        copy = replace(latest, id=new_id(), others=())
        return MarksEdit("the comment", own, [copy, *self._uses(anchors, shared)])

    def reword(self, shared: str, seen: str, points: float | None, words: str) -> MarksEdit:
        if not words:
            raise UsageError("A comment needs words. To take it from this student, choose Remove.")
        self._require_wording(shared, seen)
        revision = _after(self.all_marks.shared[shared])
        wording = Mark("", COMMENT, points, words, shared=shared, revision=revision)
        return MarksEdit("the rewording", self._wordings(shared), [wording])

    def remove(self, member: Member, id: str, seen: str) -> MarksEdit:
        if not (rows := [row for row in self.own(member, COMMENT) if row.id == id]):
            raise Outdated("That comment has been changed or removed elsewhere.")
        self.require_seen(rows, seen)
        return MarksEdit("the removal of a comment", rows)

    def set_reviewed(self, anchor: Anchor, shown: dict[int | None, list[str]]) -> MarksEdit:
        """`shown` has the keys of the warnings that the page showed, by their problem."""
        rows = (
            replace(anchor.row(REVIEWED), problem=problem, warnings=" ".join(keys) or "none")
            for problem, keys in shown.items()
        )
        return MarksEdit("the review", [], self._new_among(list(rows)))

    def restore(self, versions: Sequence[Mark], unwanted: Sequence[Mark] = ()) -> MarksEdit:
        """Each takes the place of what the marker now has for the same thing."""
        removed, added = list(unwanted), []
        for mark in versions:
            if same_id := self.all_marks.as_written.get((self.marker, mark.id)):
                removed.append(same_id)
            if not mark.student:
                removed += self._wordings(mark.shared)
                mark = replace(mark, revision=_after(self.all_marks.shared.get(mark.shared, [])))
            elif mark.is_scored:
                item = self.all_marks.rubric.name_of(mark.item)
                removed += self.all_marks.own(self.marker, self.all_marks.student_of(mark), item)
            added.append(mark)
        return MarksEdit("the restoring", list({mark.id: mark for mark in removed}.values()), added)

    def _wordings(self, shared: str) -> list[Mark]:
        own = (mark for mark in self.all_marks.as_written.values() if mark.marker == self.marker)
        return [mark for mark in own if not mark.student and mark.shared == shared]

    def _require_wording(self, shared: str, seen: str) -> None:
        if shared not in self.all_marks.shared:
            raise Outdated("That comment is gone.")
        if seen != self.all_marks.wording_seen(shared):
            now = _in_words(self.all_marks.shared[shared][0])
            raise Outdated(f"Someone has just changed this comment. It now holds {now}.")

    def _uses(self, anchors: Sequence[Anchor], shared: str) -> list[Mark]:
        return self._new_among([replace(anchor.row(COMMENT), shared=shared) for anchor in anchors])

    def _new_among(self, rows: list[Mark]) -> list[Mark]:
        def is_there(row: Mark) -> bool:
            own = self.all_marks.own(self.marker, row.student, row.item)
            return any(replace(each, id=row.id) == row for each in own)

        return [row for row in rows if not is_there(row)]


def _after(marks: list[Mark]) -> int:
    return max((mark.revision or 0 for mark in marks), default=0) + 1


def _in_words(mark: Mark) -> str:
    points = "" if mark.points is None else number(mark.points)
    return " ".join(filter(None, [points, mark.comment and f'"{mark.comment}"']))
