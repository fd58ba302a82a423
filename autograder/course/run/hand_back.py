"""Packs the feedback into one zip, as the platform's bulk upload wants it."""

import io
import zipfile
from collections.abc import Callable, Sequence
from pathlib import PurePosixPath

from autograder.course.folder.store import Store
from autograder.course.gradebook.entries import Handin
from autograder.course.platforms import known
from autograder.course.platforms.submissions import Platform
from autograder.course.reports.annotated import annotated_notebook, annotated_script, with_feedback
from autograder.course.roster import Row, folder_name
from autograder.engine.intake.program import Intake
from autograder.engine.intake.text import source_text
from autograder.engine.result import Status
from autograder.engine.settings import Settings
from autograder.engine.writing import replacing

REPORT = "report.html"
BY_HAND = "Blackboard has no bulk upload of feedback. feedback.zip holds the reports by name."


def hand_back(
    store: Store,
    file: str,
    settings: Settings,
    platform: Platform,
    returns: Sequence[tuple[Handin, Row]],
    whole: Callable[[Handin, Row], tuple[Intake, Row]],
) -> list[str]:
    """Write the zip, and return a remark on those who are not in it."""
    taken: set[str] = set()
    left_out = []
    with (
        replacing(store.root / file) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for handin, row in returns:
            student, submission = row.entry.student, handin.submission
            content = (store.student(row.entry.folder) / REPORT).read_bytes()
            if row.result.status is Status.GRADER_ERROR:
                name = ""
            elif platform not in known.WITH_BULK_UPLOAD:
                name = f"{folder_name(student.label, taken)}.html"
            elif submission.attachments:
                name, content = _for_canvas(handin, *whole(handin, row), settings, content)
            else:
                name = submission.report_path
            if name:
                archive.writestr(name.replace("\\", "_"), content)
            else:
                left_out.append(f"{student.name} (students/{row.entry.folder}/{REPORT})")
    remarks = [BY_HAND] if platform is Platform.BLACKBOARD else []
    if left_out:
        remarks.append(f"Not in feedback.zip, so hand these back yourself: {'; '.join(left_out)}.")
    return remarks


def _for_canvas(
    handin: Handin, intake: Intake, row: Row, settings: Settings, report: bytes
) -> tuple[str, bytes]:
    """Canvas shows a file under the name that the student gave it, so it must suit that name."""
    graded = PurePosixPath(*intake.path.parts[:1])
    for file in sorted(handin.submission.files, key=lambda file: file.path != graded):
        name, suffix = handin.submission.attachments.get(str(file.path)), file.path.suffix.lower()
        content = b""
        if suffix == ".zip":
            content = _zipped(report)
        elif suffix in (".html", ".htm"):
            content = report
        elif file.path == graded and intake.program:
            content = with_feedback(
                source_text(file.content()), intake.program, row, settings
            ).encode()
        elif suffix == ".ipynb":
            content = annotated_notebook("", row, settings).encode()
        elif suffix in (".py", ".txt"):
            content = annotated_script(None, row, settings).encode()
        if name and content:
            return name, content
    return "", b""


def _zipped(report: bytes) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(REPORT, report)
    return content.getvalue()
