"""Opens what the instructor points at: one file, a class folder, or a platform's download."""

import contextlib
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from autograder.course.platforms import (
    known,
    plain,
)
from autograder.course.platforms.submissions import Entries, Found, Platform, Student, Submission
from autograder.engine.errors import UsageError
from autograder.engine.intake.files import (
    EMPTY_FOLDER,
    ZIP_ERRORS,
    File,
    Unusable,
    disk_file,
    folder_files,
    unpack,
    zip_files,
)
from autograder.engine.intake.program import NameMatch, name_match

MAX_DOWNLOAD_FILES = 200_000
MAX_SECTIONS = 20
#: A platform numbers one student's copies of a file up to here. A higher number is an id.
MAX_COPY_NUMBER = 7


@dataclass(frozen=True)
class Download:
    submissions: list[Submission]
    remarks: list[str]

    @property
    def platform(self) -> Platform:
        return Counter(each.platform for each in self.submissions).most_common(1)[0][0]


@contextlib.contextmanager
def open_download(path: Path, lab: str) -> Iterator[Download]:
    if not path.exists():
        raise UsageError(f"There is no file or folder {path}.")
    with contextlib.ExitStack() as stack:
        try:
            if path.is_dir():
                entries = _entries(list(folder_files(path)))
                submissions, left = _by_platform(entries) or plain.find_submissions(entries)
            elif path.suffix.lower() == ".zip":
                archive = stack.enter_context(zipfile.ZipFile(path))
                submissions, left = _find_in_zip(path, list(zip_files(archive)), lab)
            else:
                submissions, left = _single(
                    path, [disk_file(path.resolve(), PurePosixPath(path.name))]
                )
        except (*ZIP_ERRORS, Unusable) as error:
            raise UsageError(f"Cannot read {path}: {error}") from None
        if not submissions:
            raise UsageError(
                f"{path} holds no submissions. Files found: {', '.join(left) or 'none'}."
            )
        _notice_inner_downloads(path, submissions)
        submissions.sort(key=lambda each: (each.students[0].name.casefold(), each.students[0].id))
        if len(submissions) > 1:
            plain.flag_doubts([each for each in submissions if each.platform is Platform.NONE])
        _tell_apart(submissions)
        remarks = []
        if left:
            remarks.append(f"Not graded, as they are nobody's submission: {', '.join(left)}.")
        download = Download(submissions, remarks)
        if len(submissions) > 1 or download.platform is not Platform.NONE:
            is_plain = download.platform is Platform.NONE
            what = (
                "a plain folder, with a student for each entry"
                if is_plain
                else f"a download from {download.platform.value}"
            )
            remarks.insert(0, f"Read as {what}.")
        yield download


def _find_in_zip(path: Path, files: list[File], lab: str) -> Found:
    """A zip that no platform made is one student's if the lab's own file is at its top."""
    entries = _entries(files)
    if found := _by_platform(entries):
        return found
    while inner := _unwrapped(entries):
        entries = inner
    own = [name for name in entries if name_match(name, lab) is NameMatch.EXACT]
    numbers = {int(mark[1]) for name in own if (mark := re.search(r"-(\d{1,30})(\.|$)", name))}
    is_class = len(numbers) > 1 and max(numbers) > MAX_COPY_NUMBER
    if not is_class and any(len(entries[name]) == 1 for name in own):
        return _single(path, files)
    return plain.find_submissions(entries)


def _single(path: Path, files: list[File]) -> Found:
    work = plain.WORK.fullmatch(path.name)
    stem = work["stem"] if work else path.stem
    return [Submission([Student(stem, stem)], files)], []


def _by_platform(entries: Entries) -> Found | None:
    """The first platform whose naming fits half the work, at the top or inside a lone folder."""
    for platform in known.DOWNLOADS:
        submissions, left = platform.find_submissions(entries)
        others, left = plain.find_submissions({name: entries[name] for name in left})
        if submissions and len(submissions) >= len(others):
            return submissions + others, left
    inner = _unwrapped(entries)
    return _by_platform(inner) if inner else None


def _notice_inner_downloads(path: Path, submissions: list[Submission]) -> None:
    """A folder of downloads, say one a section, must not pass for a class of a few students."""
    if len(submissions) > MAX_SECTIONS:
        return
    inner = [each for each in submissions if _is_download(each)]
    if len(inner) == len(submissions):
        names = ", ".join(each.students[0].id for each in inner)
        raise UsageError(
            f"{path} holds whole class downloads ({names}), not students' work. "
            "Grade each download by itself, into its own output folder."
        )
    for submission in inner:
        submission.remarks.append("This looks like a whole class's download. Grade it by itself.")


def _is_download(submission: Submission) -> bool:
    if submission.platform is not Platform.NONE:
        return False
    try:
        found = _by_platform(_entries(unpack(submission.files)))
    except (Unusable, UsageError):
        return False
    return bool(found and sum(each.platform is not Platform.NONE for each in found[0]) > 1)


def _entries(files: list[File]) -> Entries:
    if len(files) > MAX_DOWNLOAD_FILES:
        raise UsageError(f"The download holds more than {MAX_DOWNLOAD_FILES} files.")
    entries: Entries = {}
    for file in files:
        if file.path != PurePosixPath(EMPTY_FOLDER):
            entries.setdefault(file.path.parts[0], []).append(file)
    return entries


def _unwrapped(entries: Entries) -> Entries:
    files = [file for group in entries.values() for file in group]
    if len(entries) != 1 or not all(1 < len(file.path.parts) < 100 for file in files):
        return {}
    return _entries([replace(file, path=PurePosixPath(*file.path.parts[1:])) for file in files])


def _tell_apart(submissions: list[Submission]) -> None:
    """Two submissions under one id are both graded, and the second is marked."""
    seen: Counter[str] = Counter()
    for submission in submissions:
        for position, student in enumerate(submission.students):
            seen[student.id] += 1
            if seen[student.id] > 1:
                new_id = f"{student.id} #{seen[student.id]}"  # `Student.own_id` undoes this.
                submission.students[position] = replace(student, id=new_id)
                submission.remarks.append(f"{student.id} has another submission too.")
