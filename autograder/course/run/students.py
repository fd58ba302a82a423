"""Takes every student through grading, or finds that their stored result will do."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from autograder.course.folder.digests import digest, fingerprint, grader_digest, work_digest
from autograder.course.folder.doubts import Reason, reasons_in
from autograder.course.folder.faults import Fault, faults_in
from autograder.course.folder.marks_file import tag_of
from autograder.course.folder.request import ClassResult, Request
from autograder.course.folder.stale import AdjustedWork
from autograder.course.folder.store import Store
from autograder.course.gradebook.entries import Handin
from autograder.course.marking.apply import is_the_starter
from autograder.course.marking.marks import AllMarks, Marks
from autograder.course.reports.annotated import feedback_lines
from autograder.course.roster import Entry, Row
from autograder.course.run.jobs import Job, grade_and_store, write_reports
from autograder.engine import kit
from autograder.engine.lab.catalog import outline
from autograder.engine.result import CheckResult, Finding, Result
from autograder.engine.sandbox.policy import Policy
from autograder.engine.sandbox.pool import in_parallel

#: Is told how many students are done, and how many there are.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Facts:
    """What the class's summaries need of one student, whose feedback stays on the disk."""

    work: str
    marks: Marks
    is_blank: bool
    #: The grader's own points, before any marks.
    graded: float
    pictures: list[int]
    faults: list[Fault]
    reasons: list[Reason]
    #: Digests of all that the reports depend on, and of their words.
    reports: str
    feedback: str


@dataclass(frozen=True)
class Students:
    request: Request
    store: Store
    handins: list[Handin]
    all_marks: AllMarks
    outcome: ClassResult

    def grade(self, on_progress: Progress) -> dict[str, Facts]:
        """Fill in the outcome's rows, in the roster's order. The facts are by the student's id."""
        entries = [entry for handin in self.handins for entry in handin.entries]
        order = {entry.folder: position for position, entry in enumerate(entries)}
        self.store.keep_only(order)
        adjusted, facts = AdjustedWork(self.store), {}
        adjusted.before_grading(entries)
        verdicts: dict[str, CheckResult] = {}

        def finish(job: Job, result: Result, pictures: list[int]) -> None:
            for entry in job.entries:
                row, facts[entry.student.id] = self._row(job, entry, result, pictures, adjusted)
                kept = row if len(order) == 1 else _without_feedback(row, verdicts)
                self.outcome.rows.append(kept)
            on_progress(len(self.outcome.rows), len(order))

        def unfinished() -> Iterator[Job]:
            for job in self._jobs():
                if stored := self._brought_up_to_date(job):
                    self.outcome.reused += len(job.entries)
                    finish(job, *stored)
                else:
                    yield job

        on_progress(0, len(order))
        for done in in_parallel(grade_and_store, unfinished(), self.request.jobs):
            finish(*done)
        adjusted.save()
        self.outcome.rows.sort(key=lambda row: order[row.entry.folder])
        return facts

    def _jobs(self) -> Iterator[Job]:
        request, lab = self.request, outline(self.request.lab)
        private = (request.submissions, request.out, request.gradebook, *request.adjustments)
        paths = (path.resolve() for path in (*private, *request.earlier) if path)
        policy = Policy((kit.ROOT, lab.layout.folder, *paths))
        grader = grader_digest(request.lab, request.settings)
        questions = [item.name for item in request.settings.of(lab.name).written]
        for handin in self.handins:
            intake, entries = lab.take_in(handin.submission.files), handin.entries
            work = work_digest(intake, questions)
            marks = {e.student.id: self.all_marks.of(e.student.id, tag_of(work)) for e in entries}
            yield Job(
                *(lab.spec, self.store, request.settings, policy, request.reports, intake),
                *(entries, marks, work, fingerprint(grader, intake, work)),
            )

    def _brought_up_to_date(self, job: Job) -> tuple[Result, list[int]] | None:
        """The stored result and its pictures' problems, if its code need not run again."""
        stored = [self.store.finished(e.folder, job.fingerprint, job.reports) for e in job.entries]
        if not (stored[0] and all(stored)):
            return None
        for entry in job.entries:
            if not self.store.has_reports(entry.folder, job.report_digest(entry), job.files):
                if not (graded := self.store.graded(entry.folder)):
                    return None
                write_reports(job, entry, graded)
        return stored[0]

    def _row(
        self, job: Job, entry: Entry, result: Result, pictures: list[int], adjusted: AdjustedWork
    ) -> tuple[Row, Facts]:
        stale = adjusted.remarks(entry, job.submission, result.points)
        row = Row(replace(entry, remarks=(*stale, *entry.remarks)), job.with_marks(entry, result))
        return row, Facts(
            work=job.submission,
            marks=job.marks[entry.student.id],
            is_blank=is_the_starter(result, job.intake.answers),
            graded=result.points,
            pictures=pictures,
            faults=faults_in(result),
            reasons=reasons_in(result),
            reports=job.report_digest(entry),
            feedback=digest(feedback_lines(row, job.settings)),
        )


def _without_feedback(row: Row, verdicts: dict[str, CheckResult]) -> Row:
    """A class's summaries need only the verdicts; the words are on disk."""

    def bare(check: CheckResult) -> CheckResult:
        # Most students have the same verdicts, so a large class holds each one once.
        verdict = replace(check, message="", hint="")
        return verdicts.setdefault(repr(verdict), verdict)

    problems = [
        replace(
            problem,
            checks=[*map(bare, problem.checks)],
            findings=[Finding([], f.public, "", cause=f.cause) for f in problem.findings],
        )
        for problem in row.result.problems
    ]
    by_hand = [replace(item, answer="") for item in row.result.by_hand]
    return Row(row.entry, replace(row.result, problems=problems, by_hand=by_hand))
