"""What one grading process does: grade a submission, and store its students' files."""

from dataclasses import dataclass

from autograder.checks.catalog import load_lab
from autograder.classroom.store import Store
from autograder.grading import Grader
from autograder.intake.program import Intake
from autograder.pool import process_launcher
from autograder.reports.gradescope import results_json
from autograder.reports.pages import student_report
from autograder.result import Result
from autograder.roster import Entry
from autograder.sandbox.policy import Policy
from autograder.settings import Settings


@dataclass(frozen=True)
class Job:
    lab: str
    store: Store
    settings: Settings
    policy: Policy
    reports: bool
    intake: Intake
    entries: tuple[Entry, ...]
    #: A digest of the student's work, and one of all that the stored files depend on.
    submission: str
    fingerprint: str

    @property
    def files(self) -> list[str]:
        return ["results.json", "report.html"] if self.reports else ["results.json"]


def grade_and_store(job: Job) -> tuple[tuple[Entry, ...], Result]:
    grader = Grader(load_lab(job.lab), job.settings, process_launcher(), job.policy, job.reports)
    graded = grader.grade(job.intake)
    for entry in job.entries:
        files = {
            "results.json": results_json(
                graded.result, job.settings, entry.adjustments, entry.lateness
            )
        }
        if job.reports:
            files["report.html"] = student_report(entry, graded, job.settings)
        job.store.save(entry.folder, job.fingerprint, job.submission, graded.result, files)
    return job.entries, graded.result
