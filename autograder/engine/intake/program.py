"""Picks the file to grade from all that a student sent."""

import enum
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from autograder.engine.intake.answers import written_answers
from autograder.engine.intake.files import MB, File, Unusable, refusal, unpack
from autograder.engine.intake.notebook import Cell, notebook_cells
from autograder.engine.intake.scripts import marimo_cells, with_colabs_magic
from autograder.engine.intake.text import source_text
from autograder.engine.result import Status
from autograder.engine.sandbox.session import Program

MAX_SOURCE_BYTES = 1 * MB
MAX_NOTEBOOK_BYTES = 30 * MB
MAX_CODE_BYTES = 60 * MB
MAX_HELPER_BYTES = 8 * MB
CODE_SUFFIXES = (".py", ".ipynb", ".txt", ".json", "")
HELPER_SUFFIXES = (".py", ".npy", ".npz", ".csv", ".txt", ".json", ".mplstyle")
#: A helper with one of these names would hide the real thing.
RESERVED = {"numpy", "scipy", "matplotlib", "mpl_toolkits", "pylab", "autograder"}
#: How files that only carry a script's name begin.
OTHER_FORMATS = {
    "%PDF": "a PDF",
    "{\\rtf": "rich text",
    "<": "a web page",
    "PK\x03\x04": "a zip or a Word file",
}
COPY_MARK = re.compile(r"( ?\(\d+\)|-\d+|-[0-9a-f-]{36})$")
#: Each function's parameters, and their defaults.
Signatures = Mapping[str, tuple[list[str], Any]]
NONE: Signatures = {}
#: A function, a class with such a method, or a variable, as the starter file has it.
STUB = re.compile(
    r"^(?:    |class .*\n(?:[ \t].*\n|\n)*? {8})raise NotImplementedError\(.Problem"
    r"|= \.\.\.  # Problem",
    re.MULTILINE,
)


class NameMatch(enum.IntEnum):
    """How near a file's name is to the lab's, copy marks aside."""

    NONE = 0
    CONTAINS = 1
    EXACT = 2


@dataclass(frozen=True)
class Candidate:
    file: File
    cells: list[Cell]
    is_notebook: bool
    defined: int
    attempted: int
    name_match: NameMatch

    @property
    def rank(self) -> tuple[bool, bool, int]:
        return self.defined > 0, self.attempted > 0, self.name_match

    @property
    def code(self) -> list[str]:
        lines = (line for cell in self.cells for line in cell.code.split("\n"))
        return [line.rstrip() for line in lines if line.strip()]


@dataclass(frozen=True)
class Intake:
    """The program to run and a note on the choice, or else why there is none."""

    program: Program | None
    note: str = ""
    status: Status = Status.GRADED
    #: Other files that hold different work on the lab.
    passed_over: tuple[str, ...] = ()
    #: The chosen file, among the student's.
    path: PurePosixPath = PurePosixPath()

    @property
    def answers(self) -> Mapping[str, str]:
        return self.program.answers if self.program else {}


def take_in(
    files: list[File],
    lab: str,
    functions: list[str],
    named: str = "",
    signatures: Signatures = NONE,
) -> Intake:
    """If a file is `named`, no other can be chosen."""
    try:
        return _choose_program(files, lab, functions, named, signatures)
    except Unusable as unusable:
        return Intake(None, str(unusable), unusable.status)


def _choose_program(
    files: list[File], lab: str, functions: list[str], named: str, signatures: Signatures
) -> Intake:
    files = without_checker(unpack(files))
    readable = [f for f in files if f.read and f.path.suffix.lower() in CODE_SUFFIXES]
    readable = [f for f in readable if f.size <= MAX_NOTEBOOK_BYTES or _is_named_as_code(f)]
    readable = [file for file in readable if named in ("", str(file.path))]
    if sum(file.size for file in readable) > MAX_CODE_BYTES:
        raise refusal(f"its code and text files come to more than {MAX_CODE_BYTES // MB} MB")
    candidates = [c for file in readable if (c := _candidate(file, lab, functions))]
    if not candidates and (others := _known_by_parameters(readable, signatures)):
        candidates = [c for file in readable if (c := _candidate(file, lab, others))]
    if not candidates:
        cause = f"No file is a readable script or notebook with the functions of {lab}."
        message = f"{cause} {_faults(readable, functions)}{_listing(files)} Please submit {lab}.py."
        raise Unusable(Status.NO_CODE, message)
    chosen = _best(candidates, lab)
    name = chosen.file.path.name
    if sum(len(cell.code) for cell in chosen.cells) > MAX_SOURCE_BYTES:
        raise refusal(f"{name} holds more than {MAX_SOURCE_BYTES // MB} MB of code")
    names = {c: f"{name}, cell {c.number}" if chosen.is_notebook else name for c in chosen.cells}
    cells = [(names[cell], cell.code.replace("\0", "")) for cell in chosen.cells]
    note = "" if len(files) == 1 else f"Graded {chosen.file.path}. {_listing(files)}"
    if any("\0" in cell.code for cell in chosen.cells):
        note += f" {name} holds NUL characters, which Python refuses. They were left out."
    damaged = [f for f in readable if f.size and name_match(f.path.name, lab) is NameMatch.EXACT]
    note = f"{note} {_faults(damaged, functions)}".strip()
    helpers = helpers_beside(chosen.file.path, files, lab)
    answers: dict[str, str] = {}
    # One may write in the notebook, and code in the script.
    for candidate in [*candidates[:20], chosen]:
        answers |= written_answers(source_text(candidate.file.content()))
    text_cells = tuple(names[cell] for cell in chosen.cells if cell.is_text)
    program = Program(cells, helpers, chosen.is_notebook, text_cells, answers)
    rivals = [c for c in candidates[:20] if c.attempted > 0 and c.code != chosen.code]
    passed_over = tuple(str(c.file.path) for c in rivals if not _imports(chosen, c))
    return Intake(program, note, passed_over=passed_over, path=chosen.file.path)


def name_match(filename: str, lab: str) -> NameMatch:
    stem = re.sub(r"[\W_]", "", COPY_MARK.sub("", filename.split(".")[0]).lower())
    if stem == (lab := lab.replace("_", "")):
        return NameMatch.EXACT
    return NameMatch.CONTAINS if lab in stem else NameMatch.NONE


def without_checker(files: list[File]) -> list[File]:
    """Students often send back the whole folder that they were given."""
    return [file for file in files if not _is_ours(file)]


def _is_ours(file: File) -> bool:
    if file.path.name == "check.py" and file.size < MAX_SOURCE_BYTES:
        return bool(re.search(rb"autograder\.(entry|doors)", file.content()))  # Or an older kit's.
    return "checker/autograder/" in str(file.path) or "checker/libraries/" in str(file.path)


def _is_named_as_code(file: File) -> bool:
    return file.path.suffix.lower() in (".py", ".ipynb")


def _candidate(file: File, lab: str, functions: list[str]) -> Candidate | None:
    if file.size > MAX_NOTEBOOK_BYTES:
        raise refusal(f"{file.path} is larger than {MAX_NOTEBOOK_BYTES // MB} MB")
    try:
        cells, is_notebook = _cells(file, functions)
    except ValueError:
        return None
    code = "\n".join(cell.code for cell in cells)
    names = "|".join(name.replace("_", "_?") for name in functions)
    definition = rf"[ \t]*(?:def|class)[ \t]+({names})\b"
    bound = rf"^(?:{definition}|({names})[ \t]*=|from .* import .*\b({names})\b)"
    found = set(re.findall(bound, code, re.MULTILINE | re.IGNORECASE))
    match = name_match(file.path.name, lab)
    is_named = match is not NameMatch.NONE and _is_named_as_code(file)
    if not (is_named or any(defined for defined, _, _ in found)):
        return None
    defined = len(found)
    if not found and match is NameMatch.EXACT and "import *" in code:
        defined = 1
    stubs = len(STUB.findall(code))
    return Candidate(file, cells, is_notebook, defined, defined - stubs, match)


def _cells(file: File, functions: list[str]) -> tuple[list[Cell], bool]:
    """And whether it is a notebook. Raises ValueError, with words that follow the file's name."""
    text = source_text(file.content())
    for start, kind in OTHER_FORMATS.items():
        if text.startswith(start):
            raise ValueError(f"is really {kind}, not plain text")
    if text.count("\0") > len(text) // 20:
        raise ValueError("holds binary data, not text")
    cells = marimo_cells(text)
    if text.lstrip().startswith("{"):
        try:
            cells = notebook_cells(text, functions) or [Cell(1, "")]
        except ValueError as error:
            if file.path.suffix.lower() == ".ipynb":
                raise ValueError(f"is a damaged notebook: {error}") from None
    is_notebook, cells = bool(cells), cells or [Cell(1, with_colabs_magic(text))]
    if not any(cell.code.strip() for cell in cells):
        raise ValueError("has no code in it" if is_notebook else "is empty")
    return cells, is_notebook


def _known_by_parameters(files: list[File], signatures: Signatures) -> list[str]:
    """Functions with other names that begin with the same parameters as one of the lab's."""
    wanted = [names[:2] for names, _ in signatures.values() if len(names) > 1]
    texts = (source_text(file.content()) for file in files if _is_named_as_code(file))
    heading = r"def (\w+)\(\s*(\w+)[^,()]{0,80},\s*(\w+)"
    found = (each for text in texts for each in re.findall(heading, text))
    return [name for name, *first in found if first in wanted][:20]


def _best(candidates: list[Candidate], lab: str) -> Candidate:
    top = max(candidate.rank for candidate in candidates)
    best = [candidate for candidate in candidates if candidate.rank == top]
    # Students are given a script and a notebook, and may try one before they settle on the other.
    fullest = max(best, key=lambda candidate: (candidate.attempted, not candidate.is_notebook))
    best = [candidate for candidate in best if candidate.is_notebook == fullest.is_notebook]
    best = [c for c in best if not any(_imports(other, c) for other in best)] or best
    if any(candidate.code != best[0].code for candidate in best):
        names = " and ".join(str(candidate.file.path) for candidate in best[:10])
        raise Unusable(
            Status.AMBIGUOUS,
            f"More than one file could be your {lab}.py, and they differ: {names}. "
            "Please submit only one.",
        )
    return min(best, key=lambda candidate: len(str(candidate.file.path)))


def _imports(candidate: Candidate, other: Candidate) -> bool:
    statement = re.compile(rf"\s*(from|import)\s+{re.escape(other.file.path.stem)}\b")
    return candidate is not other and any(statement.match(line) for line in candidate.code)


def helpers_beside(main: PurePosixPath, files: list[File], lab: str) -> dict[str, bytes]:
    """The modules and data beside the chosen file, under the names that it imports them by."""
    helpers: dict[str, bytes] = {}
    room = MAX_HELPER_BYTES
    for file in sorted(files, key=lambda file: (file.path.suffix != ".py", file.size)):
        if file.path == main or not file.read or not file.path.is_relative_to(main.parent):
            continue
        path = file.path.relative_to(main.parent)
        if path.suffix == ".py":
            path = path.with_name(COPY_MARK.sub("", path.stem) + ".py")
        module = PurePosixPath(path.parts[0]).stem
        if module in RESERVED | sys.stdlib_module_names | {lab} or ":" in str(path):
            continue
        if path.suffix in HELPER_SUFFIXES and file.size <= min(room, MAX_SOURCE_BYTES):
            room -= file.size
            helpers[str(path)] = (
                _as_utf8(file.content()) if path.suffix == ".py" else file.content()
            )
    return helpers


def _as_utf8(source: bytes) -> bytes:
    return re.sub(r"(?m)^(#.*?)coding[:=]", r"\1", source_text(source), count=1).encode()


def _faults(files: list[File], functions: list[str]) -> str:
    """Why each script or notebook among these cannot be read."""
    faults = ""
    for file in filter(_is_named_as_code, files[:20]):
        try:
            _cells(file, functions)
        except ValueError as error:
            faults += f"{file.path} {error}. "
    return faults


def _listing(files: list[File]) -> str:
    def describe(file: File) -> str:
        if not file.read:
            return f"{file.path} (a link, not followed)"
        return str(file.path) if file.size else f"{file.path} (empty)"

    names = [describe(file) for file in files[:20]]
    more = f" and {len(files) - len(names)} more" if len(files) > len(names) else ""
    return f"Files found: {', '.join(names) or 'none'}{more}."
