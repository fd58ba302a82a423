"""What is done for one submission: grading it, and writing its students' reports."""

from dataclasses import dataclass, replace

from autograder.course.folder.digests import digest
from autograder.course.folder.store import Store
from autograder.course.marking.apply import marked
from autograder.course.marking.marks import Marks
from autograder.course.roster import Entry
from autograder.engine.feedback.gradescope import results_json
from autograder.engine.feedback.pages import student_report
from autograder.engine.grading import Graded, Grader
from autograder.engine.intake.program import Intake
from autograder.engine.lab.catalog import load_lab
from autograder.engine.result import Result
from autograder.engine.sandbox.policy import Policy
from autograder.engine.sandbox.pool import process_launcher
from autograder.engine.settings import Settings
from autograder.packaging.verification import require_a_sound_solution

#: The instructor's own labs whose solution has earned every point in this process.
_SOUND_LABS: set[str] = set()


@dataclass(frozen=True)
class Job:
    lab: str
    store: Store
    settings: Settings
    policy: Policy
    reports: bool
    intake: Intake
    entries: tuple[Entry, ...]
    #: By the student's id.
    marks: dict[str, Marks]
    #: A digest of the student's work, and one of all that the grader's result depends on.
    submission: str
    fingerprint: str

    @property
    def files(self) -> list[str]:
        return ["results.json", "report.html"] if self.reports else ["results.json"]

    def report_digest(self, entry: Entry) -> str:
        return digest(self.fingerprint, self.settings, entry, self.marks[entry.student.id])

    def with_marks(self, entry: Entry, result: Result) -> Result:
        items = self.settings.of(self.store.lab).by_hand
        return marked(result, self.marks[entry.student.id], items, self.intake.answers)


def grade_and_store(job: Job) -> tuple[Job, Result, list[int]]:
    """Also returns the problems that drew a picture."""
    grader = Grader(load_lab(job.lab), job.settings, process_launcher(), job.policy, job.reports)
    if not grader.lab.is_built_in and job.lab not in _SOUND_LABS:
        require_a_sound_solution(grader, "Nothing was graded")
        _SOUND_LABS.add(job.lab)
    graded = grader.grade(job.intake)
    for entry in job.entries:
        job.store.save(entry.folder, job.fingerprint, job.submission, graded, job.reports)
        write_reports(job, entry, graded)
    return job, graded.result, list(graded.pictures)


def write_reports(job: Job, entry: Entry, graded: Graded) -> None:
    """No student code runs, so new marks and adjustments are quick."""
    result = job.with_marks(entry, graded.result)
    files = {"results.json": results_json(result, job.settings, entry.adjustments, entry.lateness)}
    if job.reports:
        files["report.html"] = student_report(entry, replace(graded, result=result), job.settings)
    job.store.save_reports(entry.folder, job.report_digest(entry), files)
