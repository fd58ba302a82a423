"""Puts each finding at its line of the student's code."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from autograder.reports import feedback
from autograder.result import CheckResult, ProblemResult, Result
from autograder.sandbox.session import Program
from autograder.settings import Settings

#: A cell's name, and a line of it.
Place = tuple[str, int]
MAX_FIRST_FIXES = 3


@dataclass(frozen=True)
class Finding:
    check: CheckResult
    text: str
    #: Whether the fault is in this very line. If not, the line is where its function starts.
    is_exact: bool


@dataclass(frozen=True)
class Fix:
    check: CheckResult
    problem: ProblemResult
    #: The points lost to it, with those of the checks that follow from it.
    cost: float


def shown_checks(result: Result, settings: Settings) -> list[CheckResult]:
    """Those that a student may see once the grades are published."""
    return [check for check in result.checks if check.public or settings.shows_hidden]


def findings_by_line(
    result: Result, program: Program, shown: Sequence[CheckResult]
) -> dict[Place, list[Finding]]:
    found: defaultdict[Place, list[Finding]] = defaultdict(list)
    problems = {problem.number: problem for problem in result.problems}
    for check in _first_causes(shown):
        slips = problems[check.problem].slips_behind(check)
        for slip in slips:
            advice = feedback.slip_advice(slip, slips)
            found[slip.cell, slip.line].append(Finding(check, advice, is_exact=True))
        if slips or feedback.is_unattempted(check):
            continue
        exact = _named_place(program, check.where)
        if place := exact or _start_of(program, check.function):
            text = " ".join([check.message.partition("\n")[0].rstrip(".") + ".", check.hint])
            found[place].append(Finding(check, feedback.printable(text), bool(exact)))
    return found


def fix_first(result: Result, shown: Sequence[CheckResult]) -> list[Fix]:
    """The mistakes that cost the most, and only then what was not attempted."""
    problems = {problem.number: problem for problem in result.problems}
    follows = {check.number: check.follows for check in shown}
    lost: defaultdict[str, float] = defaultdict(float)
    for check in shown:
        root = check.number
        for _ in shown:
            root = follows.get(root) or root
        lost[root] += check.max_points
    fixes = []
    for check in _first_causes(shown):
        problem = problems[check.problem]
        worth = sum(each.max_points for each in problem.checks)
        cost = min(lost[check.number], worth - problem.points)  # Less any credit.
        fixes.append(Fix(check, problem, cost))
    fixes.sort(key=lambda fix: (feedback.is_unattempted(fix.check), -fix.cost))
    return fixes[:MAX_FIRST_FIXES]


def _first_causes(checks: Sequence[CheckResult]) -> list[CheckResult]:
    return [
        c for c in checks if c.has_feedback and not c.follows and (c.call or c.status == "failed")
    ]


def _named_place(program: Program, where: str) -> Place | None:
    cell, _, line = where.rpartition(", line ")
    return (cell, int(line)) if line.isdecimal() and cell in dict(program.cells) else None


def _start_of(program: Program, function: str) -> Place | None:
    definition = re.compile(rf"^def +{re.escape(function)}\b", re.MULTILINE | re.IGNORECASE)
    for cell, text in reversed(program.cells) if function else ():
        if starts := [match.start() for match in definition.finditer(text)]:
            return cell, text.count("\n", 0, starts[-1]) + 1
    return None
