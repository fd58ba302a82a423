"""Writes the files that cover the whole class."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from autograder.course.folder.digests import digest, kit_digest
from autograder.course.folder.doubts import MARKS
from autograder.course.folder.index import ClassIndex
from autograder.course.folder.releases import Released, changes
from autograder.course.folder.request import ClassResult, Request
from autograder.course.folder.store import CHANGES, checksum
from autograder.course.gradebook.entries import Handin
from autograder.course.gradebook.filling import Filled, Gradebook
from autograder.course.marking.apply import marked, uncounted_text
from autograder.course.marking.groups import groups, standing_faults
from autograder.course.marking.marks import AllMarks
from autograder.course.marking.queue import queue
from autograder.course.platforms.submissions import Platform
from autograder.course.reports.lecture import lecture_page
from autograder.course.reports.overview import class_overview
from autograder.course.reports.tables import changes_csv, grades_csv, review_csv
from autograder.course.roster import Row
from autograder.course.run.copies import code_of, compare, copy_reasons
from autograder.course.run.hand_back import hand_back
from autograder.course.run.indexing import index_of
from autograder.course.run.read_marks import with_marks_settled
from autograder.course.run.students import Facts, Students
from autograder.engine.intake.program import Intake
from autograder.engine.judge.words import count
from autograder.engine.lab.catalog import outline
from autograder.engine.writing import write

MISROUTED_GROUPS = (
    "This is a Moodle group assignment. Early releases of Moodle 4.1 read a group's number in "
    "feedback.zip as a participant's, and so give its report to the wrong student. Which release "
    "mended that is not known. Upload one group's folder first, and see whom it reaches."
)
BONUS = "A comment on the whole lab has no such limit."


@dataclass
class Summaries:
    students: Students
    facts: dict[str, Facts]
    platform: Platform
    gradebook: Gradebook | None
    #: The code of earlier terms, by what to call it.
    earlier: dict[str, str]
    #: None before the first release.
    released: dict[str, Released] | None
    marks_read: dict[str, str]
    last: ClassIndex

    def __post_init__(self) -> None:
        self.request: Request = self.students.request
        self.outcome: ClassResult = self.students.outcome
        self.store, self.handins = self.students.store, self.students.handins
        self.out = self.store.root

    def write(self) -> None:
        outcome = self.outcome
        if unenforced := sorted({each for row in outcome.rows for each in row.result.not_enforced}):
            outcome.remarks.append(f"This system does not enforce: {'; '.join(unenforced)}.")
        filled = self._fill(self.gradebook) if self.gradebook else None
        kit = kit_digest(self.request.lab)
        self._compare(kit)
        doubts = copy_reasons(self.out, [row.entry.student for row in outcome.rows])
        index = index_of(
            self.request, outcome.rows, self.facts, filled, doubts, self.marks_read, kit, self.last
        )
        index, all_marks = with_marks_settled(index, self.students.all_marks)
        self._review(index, all_marks)
        write(self.out / "grades.csv", grades_csv(outcome.rows))
        if self.request.reports:
            self._hand_back()
        self._changes(index, filled)
        self._remark_on_the_uploads()
        self._lecture(index)
        write(self.out / "index.html", class_overview(outcome, reports=self.request.reports))
        index.save(self.out)

    def _fill(self, gradebook: Gradebook) -> Filled:
        outcome, released = self.outcome, self.released or {}
        filled = gradebook.fill(outcome.rows, released)
        for suffix in gradebook.suffixes:
            outcome.upload = f"gradebook{suffix}"
            write(self.out / outcome.upload, gradebook.upload(filled))
        outcome.remarks += [f"Filled in {gradebook.target}.", *filled.remarks]
        outcome.warnings += filled.warnings
        is_old = any(gradebook.time < given.last.time for given in released.values())
        if is_old or (self.request.is_export_remembered and not self.request.is_example):
            when = _age(gradebook.time) + (", before the last release" if is_old else "")
            outcome.warnings.append(
                f"The upload was made from {gradebook.path}, which was saved {when}. It may "
                "overwrite a grade that has been edited in the platform since. To be safe, export "
                "the gradebook again, and run `update` with GRADEBOOK= (--gradebook)."
            )
        return filled

    def _lecture(self, index: ClassIndex) -> None:
        faults = (
            (member, standing_faults(member, self.facts[member.id].marks, self.store))
            for member in index.members
        )
        shows_hidden = self.request.settings.shows_hidden
        page = lecture_page(index, groups(faults), self.store.graded, shows_hidden=shows_hidden)
        write(self.out / "lecture.html", page)

    def _review(self, index: ClassIndex, all_marks: AllMarks) -> None:
        outcome = self.outcome
        tasks = [task for task in queue(index, all_marks) if not task.is_done]
        position = {member.id: at for at, member in enumerate(index.members)}
        for task in (task for task in tasks if task.reason.doubt == MARKS):
            row = outcome.rows[at := position[task.member.id]]
            entry = replace(row.entry, remarks=(task.reason.text, *row.entry.remarks))
            outcome.rows[at] = Row(entry, row.result)
            outcome.warnings.append(f"{row.entry.student.label}: {task.reason.text}")
        outcome.warnings += [
            f"{row.entry.student.label}: {uncounted_text(problem)} {BONUS}"
            for row in outcome.rows
            for problem in row.result.problems
            if problem.uncounted
        ]
        outcome.queue = [(outcome.rows[position[task.member.id]], task.reason) for task in tasks]
        write(self.out / "review.csv", review_csv(outcome.queue))

    def _changes(self, index: ClassIndex, filled: Filled | None) -> None:
        for name in CHANGES:
            (self.out / name).unlink(missing_ok=True)
        if self.released is None:
            return
        found = list(changes(index, self.released))
        regraded = {change.member.id: change for change in found if change.cause}
        rewritten = {change.member.id for change in found if change.has_new_feedback}
        write(self.out / "changes.csv", changes_csv(regraded.values()))
        self.outcome.changed = len(regraded), len(rewritten)
        if self.gradebook and filled:
            content = self.gradebook.upload(filled, only=regraded)
            for suffix in self.gradebook.suffixes:
                write(self.out / f"gradebook-changes{suffix}", content)
        if self.request.reports:
            self._pack("feedback-changes.zip", rewritten)

    def _remark_on_the_uploads(self) -> None:
        outcome = self.outcome
        for name, is_written in (
            ("gradebook.csv", self.gradebook),
            ("gradebook.xls", outcome.upload == "gradebook.xls"),
            ("feedback.zip", self.request.reports),
        ):
            if not is_written and (self.out / name).exists():
                outcome.remarks.append(f"{name} is from an earlier run, and was not updated.")
        if any(handin.is_moodle_group for handin in self.handins) and self.request.reports:
            outcome.warnings.append(MISROUTED_GROUPS)
        if waiting := sum(bool(row.unmarked) for row in outcome.rows):
            outcome.warnings.append(
                "Left out of the uploads, as an item is disputed or unmarked: "
                f"{count(waiting, 'student')}. Run `mark`, and then `update`."
            )

    def _unless_current(
        self, files: tuple[str, ...], inputs: str, make: Callable[[], list[str]]
    ) -> None:
        """These take a while, so a note keeps their remarks, and a digest with their inputs."""
        note = self.out / f".{files[0]}.made"
        text = note.read_text(encoding="utf-8", errors="replace") if note.exists() else ""
        lines = text.split("\n")

        def state() -> str:
            return digest(inputs, [checksum(self.out / name) for name in files])

        if lines[0] != state():
            remarks = make()
            lines = [state(), *remarks]
            write(note, "\n".join(lines).encode(errors="replace"))
        self.outcome.remarks += lines[1:]

    def _compare(self, kit: str) -> None:
        rows = {row.entry.folder: row for row in self.outcome.rows}
        senders = [rows[each.entries[0].folder].entry for each in self.handins]
        owners = [each.owners for each in self.handins]
        works = [(entry.student, self.facts[entry.student.id].work) for entry in senders]
        lab = outline(self.request.lab)

        def make() -> list[str]:
            def code_at(position: int) -> str:
                return code_of(self._intake(self.handins[position]))

            return compare(lab, self.out, senders, owners, code_at, self.earlier)

        inputs = digest(works, [*map(sorted, owners)], self.earlier, kit)
        self._unless_current(("similar.csv", "similar.html", "reused.csv"), inputs, make)

    def _hand_back(self) -> None:
        inputs = digest(
            [
                (row.entry.student, self.facts[row.entry.student.id].reports)
                for row in self.outcome.rows
            ],
            [(row.total, row.result.status) for row in self.outcome.rows],
            [(h.submission.report_path, h.submission.attachments) for h in self.handins],
        )
        name = "feedback.zip"
        self._unless_current((name,), inputs, lambda: self._pack(name, self.facts))

    def _pack(self, name: str, ids: Collection[str]) -> list[str]:
        rows = {row.entry.student.id: row for row in self.outcome.rows if not row.unmarked}
        wanted = [(h, e.student.id) for h in self.handins for e in h.entries]
        returns = [(handin, rows[id]) for handin, id in wanted if id in ids and id in rows]
        return hand_back(
            self.store, name, self.request.settings, self.platform, returns, self._whole
        )

    def _whole(self, handin: Handin, row: Row) -> tuple[Intake, Row]:
        """With the feedback that the row has dropped."""
        result = self.store.result(row.entry.folder) or row.result
        items = self.request.settings.of(self.store.lab).by_hand
        marks = self.facts[row.entry.student.id].marks
        intake = self._intake(handin)
        return intake, Row(row.entry, marked(result, marks, items, intake.answers))

    def _intake(self, handin: Handin) -> Intake:
        return outline(self.request.lab).take_in(handin.submission.files)


def _age(time: datetime) -> str:
    age = datetime.now().astimezone() - time
    units = {"day": timedelta(days=1), "hour": timedelta(hours=1), "minute": timedelta(minutes=1)}
    amounts = (count(age // size, unit) for unit, size in units.items() if age >= size)
    return f"{next(amounts, 'less than a minute')} ago ({time:%Y-%m-%d %H:%M})"
