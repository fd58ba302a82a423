"""The words that students read. Every door and every page takes them from here."""

import re
from collections.abc import Sequence

from autograder.late import Lateness
from autograder.result import (
    FUNCTION_MISSING,
    NOT_ATTEMPTED,
    Adjustment,
    CheckResult,
    ProblemResult,
    Result,
    Slip,
)

MAX_PRINTED_LINES = 8
LABEL_WIDTH = 10
TRY_IT = "To repeat it, paste this into Python or a debugger. It may overwrite your variables."
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Keeps a student's text from steering a terminal, or breaking an encoder."""
    return UNPRINTABLE.sub("\ufffd", text)


def number(points: float) -> str:
    return f"{round(points, 2) + 0:.10g}"


def details(check: CheckResult, slips: Sequence[Slip] = ()) -> list[tuple[str, str]]:
    """Labelled parts, in reading order."""
    printed = check.printed.strip().split("\n")
    shown = [line[:200] for line in printed[:MAX_PRINTED_LINES]]
    if len(printed) > len(shown):
        shown.append("...")
    parts = [
        ("Call", check.call),
        ("Returned", check.returned),
        ("Finding", check.message),
        ("Mistake", check.cause),
        ("Hint", check.hint),
        *(
            ("Slip", f"{slip.cell}, line {slip.line}: {slip.source}\n{slip_advice(slip, slips)}")
            for slip in slips
        ),
        ("Printed", "\n".join(shown)),
    ]
    return [(label, printable(text)) for label, text in parts if text]


def check_text(check: CheckResult, slips: Sequence[Slip] = ()) -> str:
    if check.follows and not check.call:
        return check.message
    indent = "\n" + " " * LABEL_WIDTH
    lines = [
        f"{label + ':':{LABEL_WIDTH}}" + text.replace("\n", indent)
        for label, text in details(check, slips)
    ]
    if check.script:
        lines += ["", TRY_IT, printable(check.script)]
    return "\n".join(lines)


def slip_advice(slip: Slip, together: Sequence[Slip]) -> str:
    """Never with the edit. `together` are all the slips behind its check."""
    others = " or ".join(map(str, slip.other_lines))
    rivals = f", or to line {others}," if others else ""
    if len(together) > 1:
        return f"Check {slip.check} needs two small changes, one of them here. Look at {slip.kind}."
    return (
        f"One small change to this line{rivals} makes check {slip.check} pass. Look at {slip.kind}."
    )


def departure_text(problem: ProblemResult) -> str:
    return printable(" ".join(problem.departures) + " The grader worked round that.")


def credit_text(problem: ProblemResult) -> str:
    lines = " and ".join(dict.fromkeys(f"line {slip.line}" for slip in problem.slips))
    return f"With {lines} mended, your code earns more. You get that, less the cost of the slip."


def is_unattempted(check: CheckResult) -> bool:
    return check.cause in (NOT_ATTEMPTED, FUNCTION_MISSING)


def is_untouched(problem: ProblemResult) -> bool:
    """Each of its functions is missing, or still as in the starter file."""
    roots = [check for check in problem.checks if check.public and not check.follows]
    return bool(roots) and all(map(is_unattempted, roots))


def public_score(problems: Sequence[ProblemResult]) -> tuple[float, float]:
    """What the public checks earned, and what they are worth."""
    public = [check for problem in problems for check in problem.checks if check.public]
    earned = sum(check.points for check in public) - sum(p.deduction for p in problems)
    return earned, sum(check.max_points for check in public)


def public_summary(problems: Sequence[ProblemResult]) -> str:
    """Says nothing of how the hidden checks went."""
    earned, worth = public_score(problems)
    hidden = sum(problem.max_points for problem in problems) - worth
    return (
        f"Public checks: {number(earned)} of {number(worth)} points. "
        f"Hidden checks are worth {number(hidden)} more, "
        "and grade the handout's rules on other inputs."
    )


def score_notes(adjustments: Sequence[Adjustment], lateness: Lateness) -> list[str]:
    """Why the score is not the sum of the problems."""
    lines = []
    if lateness.is_late:
        is_charged = lateness.penalty and all(each.total is None for each in adjustments)
        cost = f", which costs {number(lateness.penalty)} points" if is_charged else ""
        lines.append(f"Submitted {lateness.label}{cost}.")
    for each in adjustments:
        changes = [f"adjusted the score by {each.points:+g}"] if each.points else []
        if each.total is not None:
            changes = [f"set the score to {number(each.total)}"]
        if each.due:
            changes.append(f"moved your deadline to {each.due:%Y-%m-%d %H:%M}")
        reason = f": {each.reason}" if each.reason else "."
        lines.append(f"Your instructor {' and '.join(changes or ['left a note'])}{reason}")
    return [printable(line) for line in lines]


def notes(result: Result) -> list[str]:
    return [printable(note) for note in result.notes]
