"""A result as text: quiet about what passes, and full about what fails."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from autograder.reports import feedback
from autograder.reports.feedback import LABEL_WIDTH, number
from autograder.result import CheckResult, ProblemResult, Result

VERDICTS = {"failed": "FAIL", "skipped": "SKIP", "error": "ERROR", "passed": "NEXT"}
BOLD, DIM, RED, GREEN, YELLOW = "1", "2", "1;31", "1;32", "1;33"


@dataclass(frozen=True)
class Style:
    width: int = 100
    has_colour: bool = False

    def paint(self, text: str, colour: str) -> str:
        return f"\x1b[{colour}m{text}\x1b[0m" if self.has_colour else text

    def wrap(self, text: str, label: str = "", colour: str = DIM) -> Iterator[str]:
        """`label` starts the first line, and the others are indented as far."""
        width = max(self.width - len(label), 30)
        lines = [
            part
            for line in text.split("\n")
            for part in textwrap.wrap(line, width, break_long_words=False, break_on_hyphens=False)
            or [""]
        ]
        yield (self.paint(label, colour) if label else "") + lines[0]
        yield from (" " * len(label) + line for line in lines[1:])


PLAIN = Style()


def as_text(result: Result, style: Style = PLAIN, *, with_hidden: bool = True) -> str:
    lines = list(heading(result, style))
    for problem in result.problems:
        lines += problem_lines(problem, style, with_hidden=with_hidden)
    return "\n".join(lines).rstrip()


def heading(result: Result, style: Style) -> Iterator[str]:
    yield from (style.paint(result.title, BOLD), "")
    for note in feedback.notes(result):
        yield from (*style.wrap(note, "Note: ", YELLOW), "")


def problem_lines(problem: ProblemResult, style: Style, *, with_hidden: bool) -> Iterator[str]:
    if all(check.status == "skipped" for check in problem.checks):
        return
    title = style.paint(f"Problem {problem.number}: {problem.title}", BOLD)
    worth = sum(check.max_points for check in problem.checks)
    score = f"[{number(problem.points)}/{number(worth)}]"
    if feedback.is_untouched(problem):
        yield f"{style.paint('TODO', YELLOW)}  {title} {score} {untouched_text(problem)}"
        return
    shown = [check for check in problem.checks if check.public or with_hidden]
    lines = [*failures(problem, shown, style), *departures(problem, style)]
    if lost := sum(c.max_points - c.points for c in problem.checks if c not in shown):
        lines += style.wrap(f"Hidden checks, together [-{number(lost)}]", "  FAIL  ", RED)
    if problem.credit:
        credit = f"{feedback.credit_text(problem)} [+{number(problem.credit)}]"
        lines += style.wrap(credit, "  CREDIT ", GREEN)
    yield f"{style.paint('FAIL', RED) if lines else style.paint('PASS', GREEN)}  {title} {score}"
    if lines:
        yield from (*lines, *script(shown, style), "")


def untouched_text(problem: ProblemResult) -> str:
    names = dict.fromkeys(c.function for c in problem.checks if c.public and c.function)
    return f"Not written yet: {', '.join(names)}."


def failures(
    problem: ProblemResult, checks: Sequence[CheckResult], style: Style = PLAIN
) -> Iterator[str]:
    """Each of these checks that did not pass. Those with one reason between them share a line."""
    consequences: defaultdict[str, list[str]] = defaultdict(list)
    for check in checks:
        if check.follows and not check.call:
            consequences[check.message].append(check.number)
        elif check.has_feedback:
            title = (
                f"{check.number} {check.title} [{number(check.points)}/{number(check.max_points)}]"
            )
            yield from style.wrap(title, f"  {VERDICTS[check.status]:6}", RED)
            yield from _details(problem, check, style)
    for message, numbers in consequences.items():
        yield from style.wrap(f"{', '.join(numbers)}: {message}", "  ALSO  ", RED)


def script(checks: Sequence[CheckResult], style: Style = PLAIN) -> Iterator[str]:
    """One script for all of their calls. It is neither indented nor wrapped, so that it pastes."""
    lines: list[str] = []
    last_setup = ""
    for check in checks:
        setup, _, call = feedback.printable(check.script).rpartition("\n")
        if call and not (setup == last_setup and any(line.startswith(call) for line in lines)):
            if setup != last_setup:
                new = setup.split("\n")
                lines += [line for line in new if "import " not in line or line not in lines]
            lines.append(f"{call}  # check {check.number}")
            last_setup = setup
    if lines:
        yield from ("", *style.wrap(feedback.TRY_IT, "  "), "", *lines)


def departures(problem: ProblemResult, style: Style = PLAIN) -> Iterator[str]:
    if problem.departures:
        text = f"{feedback.departure_text(problem)} [-{number(problem.deduction)}]"
        yield from style.wrap(text, "  NOTE  ", YELLOW)


def _details(problem: ProblemResult, check: CheckResult, style: Style) -> Iterator[str]:
    for label, text in feedback.details(check, problem.slips_behind(check)):
        whole = Style(10_000, style.has_colour) if label == "Printed" else style
        colour = YELLOW if label == "Slip" else DIM
        yield from whole.wrap(text, f"    {label + ':':{LABEL_WIDTH}}", colour)
