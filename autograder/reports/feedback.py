"""The words that students read. Every door and every page takes them from here."""

import re
import textwrap

from autograder.result import CheckResult, Result

MAX_PRINTED_LINES = 8
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
VERDICTS = {"passed": "PASS", "failed": "FAIL", "skipped": "SKIP", "error": "ERROR"}


def printable(text: str) -> str:
    """Keeps a student's text from steering a terminal, or breaking an encoder."""
    return UNPRINTABLE.sub("\ufffd", text)


def number(points: float) -> str:
    return f"{round(points, 2) + 0:.10g}"


def details(check: CheckResult) -> list[tuple[str, str]]:
    """Labelled parts, in reading order."""
    printed = check.printed.strip().split("\n")
    shown = [line[:200] for line in printed[:MAX_PRINTED_LINES]]
    if len(printed) > len(shown):
        shown.append("...")
    parts = {
        "Call": check.call,
        "Returned": check.returned,
        "Finding": check.message,
        "Mistake": check.cause,
        "Hint": check.hint,
        "Printed": "\n".join(shown),
    }
    return [(label, printable(text)) for label, text in parts.items() if text]


def check_text(check: CheckResult) -> str:
    if check.follows and not check.call:
        return check.message
    lines = (
        f"{label + ':':10}" + text.replace("\n", "\n" + " " * 10) for label, text in details(check)
    )
    return "\n".join(lines)


def public_summary(result: Result) -> str:
    """Says nothing of how the hidden checks went."""
    public = [check for check in result.checks if check.public]
    worth = sum(check.max_points for check in public)
    earned = sum(check.points for check in public)
    return (
        f"Public checks: {number(earned)} of {number(worth)} points. "
        f"Hidden checks are worth {number(result.max_points - worth)} more, "
        "and grade the handout's rules on other inputs."
    )


def notes(result: Result) -> list[str]:
    return [printable(note) for note in result.notes]


def as_text(result: Result) -> str:
    lines = [result.title, *(f"\n{note}" for note in notes(result))]
    for problem in result.problems:
        if all(check.status == "skipped" for check in problem.checks):
            continue
        lines.append(f"\nProblem {problem.number}: {problem.title}")
        for check in problem.checks:
            score = f"{number(check.points)}/{number(check.max_points)}"
            lines.append(f"  {VERDICTS[check.status]:5} {check.number} {check.title} [{score}]")
            if not check.passed:
                lines.append(textwrap.indent(check_text(check), " " * 8))
    return "\n".join(lines)
