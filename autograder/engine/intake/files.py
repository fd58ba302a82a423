"""Lists files in folders and zips, within limits. Nothing is ever unpacked to disk."""

import io
import os
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from autograder.engine.result import Status

MB = 2**20
MAX_ARCHIVE_BYTES = 100 * MB
MAX_UNPACKED_BYTES = 500 * MB
MAX_FILES = 5000
MAX_NESTED_ZIPS = 3
MAX_FOLDER_DEPTH = 30
#: What macOS and Windows put in a folder of their own accord.
SYSTEM_FILES = (".DS_Store", "Thumbs.db", "desktop.ini", "Desktop.ini")
CLUTTER = {
    *(*SYSTEM_FILES, "__MACOSX", ".git", ".idea", ".vscode"),
    *("__pycache__", ".ipynb_checkpoints", ".pytest_cache", ".venv", "venv", "site-packages"),
}
#: Marks a folder in a list of files, so that a student with an empty one is not lost.
EMPTY_FOLDER = ".folder"
GRADING_FOLDER_MARK = ".newton-lab.json"
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, RuntimeError, OSError, EOFError, ValueError)


class Unusable(Exception):
    """A submission that cannot be graded. The message is for the student."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class File:
    """A file that is read only when it is needed. `read` is None for a link or a device."""

    path: PurePosixPath
    size: int
    read: Callable[[], bytes] | None

    @classmethod
    def of(cls, name: str, content: bytes) -> "File":
        return cls(PurePosixPath(name), len(content), lambda: content)

    def content(self) -> bytes:
        try:
            return self.read() if self.read else b""
        except ZIP_ERRORS as error:
            reason = getattr(error, "strerror", None) or str(error)
            reason = "it needs a password" if "password" in reason else reason
            raise refusal(f"{self.path} cannot be read: {reason}") from None


def refusal(reason: str) -> Unusable:
    return Unusable(Status.REFUSED, f"This submission was refused: {reason}.")


def is_clutter(path: PurePosixPath) -> bool:
    return path.name.startswith("._") or not CLUTTER.isdisjoint(path.parts)


def disk_file(path: Path, name: PurePosixPath) -> File:
    status = path.lstat()
    return File(name, status.st_size, path.read_bytes if stat.S_ISREG(status.st_mode) else None)


def folder_files(folder: Path, prefix: PurePosixPath | None = None) -> Iterator[File]:
    """Every file below a folder. Links are listed but never followed."""
    prefix = prefix or PurePosixPath()
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError:
        entries = []
    if not entries:
        yield File(prefix / EMPTY_FOLDER, 0, bytes)
    for entry in entries:
        name = prefix / os.fsencode(entry.name).decode(errors="replace")
        if is_clutter(name) or os.path.exists(os.path.join(entry, GRADING_FOLDER_MARK)):
            continue
        if entry.is_dir(follow_symlinks=False) and len(name.parts) <= 2 * MAX_FOLDER_DEPTH:
            yield from folder_files(Path(entry), name)
        else:
            yield disk_file(Path(entry), name)


def zip_files(archive: zipfile.ZipFile) -> Iterator[File]:
    for member in archive.infolist():
        parts = _member_name(member).replace("\\", "/").split("/")
        name = PurePosixPath(*(part for part in parts if part not in ("", ".", "..")))
        if is_clutter(name) or not name.parts:
            continue
        if member.is_dir():
            yield File(name / EMPTY_FOLDER, 0, bytes)
        elif stat.S_ISLNK(member.external_attr >> 16):
            yield File(name, 0, None)
        else:
            yield File(name, member.file_size, partial(_read_member, archive, member))


def unpack(files: list[File]) -> list[File]:
    """One submission's files, with the content of its zips in their place."""
    found: list[File] = []
    waiting = [(file, 0) for file in files]
    listed = size = 0
    while waiting:
        file, depth = waiting.pop(0)
        if file.path.name == EMPTY_FOLDER:
            continue
        listed, size = listed + 1, size + file.size
        if listed + len(waiting) > MAX_FILES:
            raise refusal(f"it holds more than {MAX_FILES} files")
        if size > MAX_UNPACKED_BYTES:
            raise refusal(f"it unpacks to more than {MAX_UNPACKED_BYTES // MB} MB")
        if len(file.path.parts) > MAX_FOLDER_DEPTH:
            raise refusal(f"its folders are nested more than {MAX_FOLDER_DEPTH} deep")
        if file.path.suffix.lower() == ".zip" and file.read:
            waiting += [(inner, depth + 1) for inner in _open_nested(file, depth)]
        else:
            found.append(file)
    return found


def _open_nested(file: File, depth: int) -> list[File]:
    if depth >= MAX_NESTED_ZIPS:
        raise refusal(f"its zips are nested more than {MAX_NESTED_ZIPS} deep")
    if file.size > MAX_ARCHIVE_BYTES:
        raise refusal(f"{file.path} is larger than {MAX_ARCHIVE_BYTES // MB} MB")
    content = file.content()
    if content.count(b"PK\x01\x02") > 10 * MAX_FILES:  # Listing them would take too much memory.
        raise refusal(f"it holds more than {MAX_FILES} files")
    try:
        members = list(zip_files(zipfile.ZipFile(io.BytesIO(content))))
    except ZIP_ERRORS:
        return [replace(file, path=file.path.with_name(f"{file.path.name} (a damaged zip)"))]
    members = [member for member in members if member.path.name != EMPTY_FOLDER]
    return [replace(member, path=file.path / member.path) for member in members]


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Python unpacks the other methods without a bound, whatever size the zip declares.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is not compressed with the usual zip method (deflate)")
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _member_name(member: zipfile.ZipInfo) -> str:
    """Many tools write UTF-8 names without setting the flag that says so."""
    try:
        return (
            member.filename
            if member.flag_bits & 0x800
            else member.filename.encode("cp437").decode()
        )
    except UnicodeError:
        return member.filename
