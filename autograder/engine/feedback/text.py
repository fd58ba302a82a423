"""A result as text: quiet about what passes, and full about what fails."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from autograder.engine.feedback import wording
from autograder.engine.feedback.wording import LABEL_WIDTH, number
from autograder.engine.result import Finding, ProblemResult, Result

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
    if by_people := list(markers_lines(result, style, with_hidden=with_hidden)):
        lines += ["", style.paint("From your marker", BOLD), *by_people]
    return "\n".join(lines).rstrip()


def markers_lines(result: Result, style: Style, *, with_hidden: bool) -> Iterator[str]:
    for item in result.by_hand:
        if item.points is not None or item.comment:
            yield from style.wrap(wording.hand_text(item), "  ")
    for check in result.checks:
        if verdict := wording.verdict_text(check):
            name = (
                f"Check {check.number}, {check.title}"
                if check.public or with_hidden
                else "A hidden check."
            )
            yield from style.wrap(f"{name} {verdict}", "  ")
    for comment in result.comments:
        problem = f"Problem {comment.problem}. " if comment.problem else ""
        yield from style.wrap(problem + wording.comment_text(comment), "  ")


def heading(result: Result, style: Style) -> Iterator[str]:
    yield from (style.paint(result.title, BOLD), "")
    for note in wording.notes(result):
        yield from (*style.wrap(note, "Note: ", YELLOW), "")


def problem_lines(problem: ProblemResult, style: Style, *, with_hidden: bool) -> Iterator[str]:
    if all(check.status == "skipped" for check in problem.checks):
        return
    title = style.paint(problem.heading, BOLD)
    worth = sum(check.max_points for check in problem.checks)
    score = f"[{number(problem.points)}/{number(worth)}]"
    if problem.is_untouched:
        label = style.paint("OPEN" if problem.is_extra else "TODO", YELLOW)
        yield f"{label}  {title} {score} {untouched_text(problem)}"
        return
    shown = problem.shown_findings(with_hidden)
    lines = [*failures(problem, shown, style, with_hidden=with_hidden), *departures(problem, style)]
    lines += unjudged(problem, style, public=True)
    lines += unjudged(problem, style, public=False) if with_hidden else []
    unshown = [check for check in problem.checks if not (check.public or with_hidden)]
    if lost := sum(check.max_points - check.points for check in unshown):
        lines += style.wrap(f"Hidden checks, together [-{number(lost)}]", "  FAIL  ", RED)
    if problem.credit:
        credit = f"{wording.credit_text(problem)} [{wording.signed(problem.credit)}]"
        credit += " The costs above allow for this." if with_hidden and shown else ""
        lines += style.wrap(credit, "  CREDIT ", GREEN if problem.credit > 0 else RED)
    has_failed = bool(lines) and not (problem.marked and problem.points >= worth)
    if problem.marked:
        comments = f"Their comments are at the end. [{wording.signed(problem.marked)}]"
        lines += style.wrap(comments, "  MARKER ", YELLOW)
    label = style.paint("FAIL", RED) if has_failed else style.paint("PASS", GREEN)
    yield f"{label}  {title} {score}"
    if lines:
        yield from (*lines, *script(shown, style), "")


def untouched_text(problem: ProblemResult) -> str:
    names = dict.fromkeys(c.function for c in problem.checks if c.public and c.function)
    return f"Not written yet: {', '.join(names)}."


def failures(
    problem: ProblemResult, findings: Sequence[Finding], style: Style = PLAIN, *, with_hidden: bool
) -> Iterator[str]:
    """What each cost is known only with the hidden results."""
    shown = {check.number for check in problem.checks if check.public or with_hidden}
    is_priced = with_hidden and not all(check.public for check in problem.checks)
    for finding in findings:
        cost = f" [-{number(finding.cost)}]" if is_priced and finding.cost else ""
        yield from style.wrap(wording.heading(finding) + cost, "  FAIL  ", RED)
        checks = ", ".join(each for each in finding.checks if each in shown)
        for label, text in [*wording.details(finding), ("Checks", checks)]:
            is_code = label == "Printed" or label.startswith("Line")
            whole = Style(10_000, style.has_colour) if is_code else style
            yield from whole.wrap(text, f"    {label + ':':{LABEL_WIDTH}}")


def unjudged(problem: ProblemResult, style: Style = PLAIN, *, public: bool) -> Iterator[str]:
    """The lost checks that no finding accounts for."""
    told = {n for finding in problem.findings if finding.public >= public for n in finding.checks}
    for check in problem.checks:
        is_untold = check.number not in told and check.set_points is None
        if check.public == public and not check.passed and is_untold:
            text = wording.printable(f"{check.number} {check.title} {check.message}")
            yield from style.wrap(text, "  ERROR " if check.status == "error" else "  SKIP  ", RED)


def script(findings: Sequence[Finding], style: Style = PLAIN) -> Iterator[str]:
    """One script for all of their calls. It is neither indented nor wrapped, so that it pastes."""
    lines: list[str] = []
    last_setup = ""
    for finding in findings:
        setup, _, call = wording.printable(finding.script).rpartition("\n")
        if call and not (setup == last_setup and any(line.startswith(call) for line in lines)):
            if setup != last_setup:
                new = setup.split("\n")
                lines += [line for line in new if "import " not in line or line not in lines]
            lines.append(f"{call}  # check {finding.checks[0]}")
            last_setup = setup
    if lines:
        yield from ("", *style.wrap(wording.TRY_IT, "  "), "", *lines)


def departures(problem: ProblemResult, style: Style = PLAIN) -> Iterator[str]:
    if problem.departures:
        text = f"{wording.departure_text(problem)} [-{number(problem.deduction)}]"
        yield from style.wrap(text, "  NOTE  ", YELLOW)
