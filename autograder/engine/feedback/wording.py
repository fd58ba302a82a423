"""The words that students read. Every route and every page takes them from here."""

import re
import textwrap
from collections.abc import Sequence

from autograder.engine.late import Lateness
from autograder.engine.place import in_words
from autograder.engine.result import (
    Adjustment,
    CheckResult,
    Comment,
    Finding,
    HandResult,
    ProblemResult,
    Result,
    is_unattempted,
)
from autograder.engine.settings import Settings

MAX_PRINTED_LINES = 8
LABEL_WIDTH = 10
TRY_IT = "To repeat it, paste this into Python or a debugger. It may overwrite your variables."
CREDIT = "Credit for the sound work that the faults kept the checks from seeing."
MAY_EARN_CREDIT = "The final grade may give credit for work that fails a check."
NO_CREDIT = (
    "Checks that passed count for less, as the answer does not come from the method's steps."
)
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Keeps a student's text from steering a terminal, or breaking an encoder."""
    return UNPRINTABLE.sub("\ufffd", text)


def number(points: float) -> str:
    return f"{round(points, 2) + 0:.10g}"


def title(finding: Finding) -> str:
    """The name of the fault."""
    first_sentence = re.split(r"[.:;](?:\s|$)", finding.message)[0]
    name = (
        finding.cause or finding.symptom or textwrap.shorten(first_sentence, 80, placeholder="...")
    )
    return printable(name)


def heading(finding: Finding) -> str:
    """As in "lab12.py, lines 21 and 22: the step has the wrong sign"."""
    cells = dict.fromkeys(place.cell for place in finding.places)
    where = [f"{cell}, {in_words([p for p in finding.places if p.cell == cell])}" for cell in cells]
    return printable(f"{'; '.join(where)}: {title(finding)}" if where else title(finding))


def explanation(finding: Finding) -> str:
    return printable(" ".join(filter(None, [finding.statement.strip(), finding.note.strip()])))


def evidence(finding: Finding) -> list[tuple[str, str]]:
    """The call that showed it, as labelled parts."""
    printed = finding.printed.strip().split("\n")
    shown = [line[:200] for line in printed[:MAX_PRINTED_LINES]]
    if len(printed) > len(shown):
        shown.append("...")
    parts = [("Call", finding.call), ("Returned", finding.returned), ("Printed", "\n".join(shown))]
    return [(label, printable(text)) for label, text in parts if text]


def details(finding: Finding) -> list[tuple[str, str]]:
    """Labelled parts, in reading order."""
    lines = sorted(zip(finding.places, finding.sources, strict=False), key=lambda p: p[0].line)
    parts = [
        *((f"Line {place.line}", printable(source)) for place, source in lines if source),
        ("Finding", explanation(finding)),
        ("Hint", printable(finding.hint)),
        *evidence(finding),
    ]
    return [(label, text) for label, text in parts if text]


def finding_text(finding: Finding) -> str:
    indent = "\n" + " " * LABEL_WIDTH
    lines = [
        f"{label + ':':{LABEL_WIDTH}}" + text.replace("\n", indent)
        for label, text in details(finding)
    ]
    if finding.script:
        lines += ["", TRY_IT, printable(finding.script)]
    return "\n".join([heading(finding), *lines])


def told_at(problem: ProblemResult, check: CheckResult) -> list[Finding]:
    """A finding that rests on a hidden check is never told at a public one."""
    hidden = [each for each in problem.checks if not each.public]
    numbers = {each.number for each in hidden}

    def home(finding: Finding) -> str:
        if finding.public or not hidden:
            return finding.checks[0]
        return next((number for number in finding.checks if number in numbers), hidden[0].number)

    shown = (each for each in problem.findings if each.public or not check.public)
    return [finding for finding in shown if home(finding) == check.number]


def check_text(problem: ProblemResult, check: CheckResult) -> str:
    text = "\n\n".join(map(finding_text, told_at(problem, check))) or printable(check.message)
    return "\n\n".join(filter(None, [verdict_text(check), text]))


def credit_text(problem: ProblemResult) -> str:
    return CREDIT if problem.credit > 0 else NO_CREDIT


def departure_text(problem: ProblemResult) -> str:
    return printable(" ".join(problem.departures) + " The grader worked round that.")


def public_score(problems: Sequence[ProblemResult]) -> tuple[float, float]:
    """What the public checks earned, and what they are worth without extra credit."""
    earned = sum(c.points for p in problems for c in p.checks if c.public)
    worth = sum(c.max_points for p in problems for c in p.checks if c.public and not p.is_extra)
    return earned - sum(problem.deduction for problem in problems), worth


def public_summary(problems: Sequence[ProblemResult], by_hand: Sequence[HandResult] = ()) -> str:
    """Says nothing of how the hidden checks went."""
    earned, worth = public_score(problems)
    hidden = sum(problem.max_points for problem in problems if not problem.is_extra) - worth
    text = f"Public checks: {number(earned)} of {number(worth)} points."
    if all(problem.is_extra for problem in problems):
        text = f"Public checks: {number(earned)} points."
    if number(hidden) != "0":
        text += (
            f" Hidden checks are worth {number(hidden)} more, "
            "and grade the handout's rules on other inputs."
        )
    if extra := sum(problem.max_points for problem in problems if problem.is_extra):
        text += f" Extra credit can add {number(extra)} in all."
    return " ".join([text, *still_to_come(by_hand)])


def students_summary(result: Result) -> str:
    """The student zip has no solution, so it cannot work out the credit."""
    text = public_summary(result.problems, result.by_hand)
    faults = (f for problem in result.problems for f in problem.findings if not is_unattempted(f))
    return f"{text} {MAY_EARN_CREDIT}" if any(faults) else text


def still_to_come(by_hand: Sequence[HandResult]) -> list[str]:
    points = sum(item.max_points for item in by_hand if item.points is None)
    return [f"{number(points)} points are marked by hand, and are still to come."] if points else []


def signed(points: float) -> str:
    return f"{round(points, 2):+g}"


def comment_text(comment: Comment) -> str:
    cell = f"cell {comment.cell}, " if comment.cell else ""
    where = f"{cell}line {comment.line}: ".capitalize() if comment.line else ""
    points = f" [{signed(comment.points)}]" if comment.points else ""
    return printable(where + comment.text + points)


def verdict_text(check: CheckResult) -> str:
    """A marker's."""
    points = f"Your marker gave this {number(check.points)} of {number(check.max_points)}. "
    return printable(check.comment if check.set_points is None else points + check.comment).strip()


def hand_text(item: HandResult) -> str:
    points = "not yet marked" if item.points is None else number(item.points)
    return printable(f"{item.title} [{points}/{number(item.max_points)}] {item.comment}").strip()


def course_line(settings: Settings, lab: str) -> str:
    """As in "Math 323, Winter 2027. Due 2027-02-12 23:59"."""
    course, due = settings.course, settings.of(lab).due
    parts = [", ".join(filter(None, [course.name, course.term])), due and f"Due {due}"]
    return printable(". ".join(filter(None, parts)))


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
