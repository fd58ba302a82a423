"""What the page shows of one student."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace

from autograder.course.folder.faults import fault_of
from autograder.course.folder.index import Member
from autograder.course.folder.marks_file import COMMENT, Mark, tag_of
from autograder.course.marking.apply import marked
from autograder.course.marking.groups import Group
from autograder.course.marking.marks import is_outdated
from autograder.course.marking.page.session import MarkingSession, State
from autograder.engine.errors import UsageError
from autograder.engine.feedback.listing import highlighted
from autograder.engine.feedback.margins import CodeLine, marked_up, start_of
from autograder.engine.grading import Graded
from autograder.engine.place import Place
from autograder.engine.result import Adjustment, Finding, ProblemResult, Result
from autograder.engine.sandbox.session import Program

#: A longer run of lines that are all inside a string is a docstring, and is folded away.
MAX_PROSE_LINES = 3
#: A group's page shows the lines of this many students.
MAX_SAMPLES = 60


@dataclass(frozen=True)
class Use:
    """A comment on this student."""

    row: Mark
    words: str
    points: float | None
    #: Its cell and line, unless the submission has changed.
    at: tuple[int | None, int | None] | None


@dataclass(frozen=True)
class StudentPage:
    member: Member
    graded: Graded
    #: With the marks in it.
    result: Result
    work: str
    total: float
    #: Runs of lines, each with whether it is folded.
    runs: list[tuple[bool, list[CodeLine]]]
    elsewhere: list[Finding]
    uses: list[Use]
    #: Where each problem's first function begins.
    starts: dict[int, Place]


def student_page(marking: MarkingSession, state: State, member: Member) -> StudentPage:
    graded, last = marking.store.graded(member.folder), marking.store.last_graded(member.folder)
    if not (graded and last):
        raise UsageError("This student's files are missing, or are being written. Reload the page.")
    program, items = graded.program or Program([]), state.graded.index.items
    work = tag_of(last[0])
    result = marked(graded.result, state.all_marks.of(member.id, work), items, program.answers)
    cells = {name: highlighted(text) for name, text in program.cells if text.strip()}
    findings = [finding for problem in result.problems for finding in problem.shown_findings()]
    code = marked_up(findings, [], program, cells, is_whole=True)
    adjustments = [Adjustment(member.adjustment, "", member.set_total)]
    lines = {(row.place.cell_number, row.place.line) for row in code.rows}
    uses = [replace(use, at=use.at if use.at in lines else None) for use in _uses(state, member)]
    return StudentPage(
        *(member, graded, result, work),
        total=result.adjusted_points(adjustments, late_penalty=member.standing.parts[2]),
        runs=list(_runs(code.rows, {use.at for use in uses})),
        elsewhere=code.elsewhere,
        uses=uses,
        starts={n: start_of(program, f) for f, n in reversed(state.graded.index.functions.items())},
    )


def problem_at(state: State, program: Program | None, cell: int | None, line: int) -> int | None:
    """That of the graded function which the line is in."""
    for name, text in program.cells if program else ():
        if cell in (None, Place.of(name, line).cell_number):
            starts = [each for each in text.split("\n")[:line] if re.match(r"[^\s#)@]", each)]
            function = re.match(r"(?:def|class) +(\w+)", starts[-1]) if starts else None
            number = state.graded.index.functions.get(function[1]) if function else None
            return number if number in state.graded.index.problems else None
    return None


def samples_of(marking: MarkingSession, group: Group) -> dict[int, tuple[ProblemResult, Finding]]:
    """By the student's number."""
    samples = {}
    for member, fault in group[:MAX_SAMPLES]:
        result = marking.store.result(member.folder)
        pairs = ((p, f) for p in (result.problems if result else []) for f in p.findings)
        if pair := next((each for each in pairs if fault_of(*each).key == fault.key), None):
            samples[member.number] = pair
    return samples


def _uses(state: State, member: Member) -> Iterator[Use]:
    for row in state.all_marks.rows.get(member.id, []):
        if row.item == COMMENT:
            wording = state.all_marks.shared[row.shared][0] if row.shared else row
            at = None if is_outdated(row, member.tag) else (row.cell, row.line)
            yield Use(row, wording.comment, wording.points, at)


def _runs(
    rows: list[CodeLine], commented: Container[object]
) -> Iterator[tuple[bool, list[CodeLine]]]:
    prose: list[CodeLine] = []
    for row in rows:
        styles = {style for style, text in row.pieces if text.strip()}
        has_notes = row.findings or (row.place.cell_number, row.place.line) in commented
        if (styles == {"s"} or (prose and not styles)) and not has_notes and row.place.line > 1:
            prose.append(row)
            continue
        if prose:
            yield len(prose) > MAX_PROSE_LINES, prose
        yield False, [row]
        prose = []
    if prose:
        yield len(prose) > MAX_PROSE_LINES, prose
