"""What one grading process does: grade a submission, and store its students' files."""

from dataclasses import dataclass

from ..checks.catalog import load_lab
from ..grading import Grader
from ..intake.program import Intake
from ..pool import process_launcher
from ..reports.gradescope import results_json
from ..reports.pages import student_report
from ..result import Result
from ..roster import Entry
from ..sandbox.policy import Policy
from ..settings import Settings
from .store import Store


@dataclass(frozen=True)
class Job:
    store: Store
    settings: Settings
    policy: Policy
    reports: bool
    intake: Intake
    entries: tuple[Entry, ...]
    fingerprint: str

    @property
    def files(self) -> list[str]:
        return ["results.json", "report.html"] if self.reports else ["results.json"]


def do(job: Job) -> tuple[tuple[Entry, ...], Result]:
    grader = Grader(
        load_lab(job.store.lab), job.settings, process_launcher(), job.policy, job.reports
    )
    graded = grader.grade(job.intake)
    for entry in job.entries:
        files = {"results.json": results_json(graded.result, job.settings, entry.adjustments)}
        if job.reports:
            files["report.html"] = student_report(
                entry, graded.result, graded.pictures, job.settings
            )
        job.store.save(entry.folder, job.fingerprint, graded.result, files)
    return job.entries, graded.result
