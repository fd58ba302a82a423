"""Puts each finding at its lines of the student's code."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from autograder.engine.feedback.listing import Pieces
from autograder.engine.place import NOWHERE, Place
from autograder.engine.result import (
    Comment,
    Finding,
    ProblemResult,
    Result,
    counted,
    is_unattempted,
)
from autograder.engine.sandbox.session import Program
from autograder.engine.settings import Settings

MAX_FIRST_FIXES = 3
#: The lines that are shown above a circled one.
CONTEXT = 2


@dataclass(frozen=True)
class CodeLine:
    """A line of an excerpt, with the findings that are written under it."""

    place: Place
    pieces: Pieces
    follows_a_gap: bool
    findings: list[Finding]
    comments: list[Comment]


@dataclass(frozen=True)
class MarkedUp:
    rows: list[CodeLine]
    #: Those that have no line in the graded file.
    elsewhere: list[Finding]
    other_comments: list[Comment]


def shown_findings(problems: Iterable[ProblemResult], settings: Settings) -> list[Finding]:
    """Those that a student may see once the grades are published."""
    return [each for problem in problems for each in problem.shown_findings(settings.shows_hidden)]


def by_line(findings: Iterable[Finding], program: Program) -> dict[Place, list[Finding]]:
    """Each at its likeliest line; or, with none, where its function starts."""
    found = defaultdict(list)
    for finding in findings:
        if not is_unattempted(finding):
            own = (place for place in finding.places if place.cell in dict(program.cells))
            found[next(own, None) or start_of(program, finding.function)].append(finding)
    return found


def marked_up(
    findings: list[Finding],
    comments: list[Comment],
    program: Program,
    cells: Mapping[str, list[Pieces]],
    *,
    is_whole: bool = False,
) -> MarkedUp:
    notes = by_line([finding for finding in findings if finding.places], program)
    rows = []
    for cell, lines in cells.items():
        circled = {p.line for finding in findings for p in finding.places if p.cell == cell}
        own = [c for c in comments if c.line and c.cell == Place.of(cell, 1).cell_number]
        circled |= {comment.line or 0 for comment in own}
        circled |= set(range(1, len(lines) + 1) if is_whole else ())
        near = {line - back for line in circled for back in range(CONTEXT + 1)}
        shown = {
            n for n in near if 0 < n <= len(lines) and (n in circled or _is_code(lines[n - 1]))
        }
        shown |= {n + 1 for n in shown if n + 2 in shown}
        for line in sorted(shown):
            place = Place.of(cell, line)
            here = notes.get(place, []), [comment for comment in own if comment.line == line]
            rows.append(CodeLine(place, lines[line - 1], line - 1 not in shown, *here))
    written = [finding for row in rows for finding in row.findings]
    elsewhere = [f for f in findings if all(f is not each for each in written)]
    placed = {comment for row in rows for comment in row.comments}
    return MarkedUp(rows, elsewhere, [comment for comment in comments if comment not in placed])


def fix_first(
    result: Result, shown: Mapping[int, Sequence[Finding]], *, by_cost: bool
) -> list[tuple[ProblemResult, Finding]]:
    """Crashes, since they hide all else; then what costs most; and then what was not attempted.

    One habit in several functions is listed once.
    """

    def rank(fix: tuple[ProblemResult, Finding]) -> tuple[bool, bool, float]:
        problem, finding = fix
        public = sum(
            c.max_points for c in problem.checks if c.public and c.number in finding.checks
        )
        is_a_crash = finding.is_a_crash and not finding.premise
        return is_unattempted(finding), not is_a_crash, -(finding.cost if by_cost else public)

    fixes = [
        (problem, finding)
        for problem in counted(result.problems)
        for finding in shown[problem.number]
    ]
    first: dict[object, tuple[ProblemResult, Finding]] = {}
    for problem, finding in sorted(fixes, key=rank):
        is_a_habit = finding.cause and not is_unattempted(finding)
        first.setdefault(finding.cause if is_a_habit else id(finding), (problem, finding))
    return list(first.values())[:MAX_FIRST_FIXES]


def _is_code(line: Pieces) -> bool:
    """Not blank, and no part of a docstring."""
    return any(text.strip() and style != "s" for style, text in line)


def start_of(program: Program, function: str) -> Place:
    definition = re.compile(rf"^(def|class) +{re.escape(function)}\b", re.MULTILINE | re.IGNORECASE)
    for cell, text in reversed(program.cells) if function else ():
        if starts := [match.start() for match in definition.finditer(text)]:
            return Place.of(cell, text.count("\n", 0, starts[-1]) + 1)
    return NOWHERE
