"""The rubric as text: for the terminal and for the handout."""

import re
from collections.abc import Iterator

from autograder.engine.feedback.wording import number
from autograder.engine.lab.definitions import Lab, Problem
from autograder.engine.lab.rubric import items, kept_problems, problem_points
from autograder.engine.settings import Settings, Slips


def for_terminal(lab: Lab, settings: Settings) -> Iterator[str]:
    width = max(len(check.name) for check in lab.checks)
    yield lab.title
    for problem in kept_problems(lab, settings):
        yield f"\nProblem {problem.number}: {problem.title}, {_worth(lab, settings, problem)}"
        yield f"  Settings: [weights.{lab.name}.problem_{problem.number}]"
        for file in dict.fromkeys(check.file for check in lab.checks_of(problem)):
            yield f"  Code:     {file}"
        yield f"  Check  {'Name':{width}}  Weight   Points  Shown   Title"
        for item in items(lab, settings, problem):
            points = "dropped" if item.is_dropped else number(item.points)
            yield (
                f"  {item.number:5}  {item.check.name:{width}}  {item.weight:6g}  {points:>7}  "
                f"{'public' if item.check.public else 'hidden'}  {item.check.title}"
            )
    if by_hand := settings.of(lab.name).by_hand:
        yield "\nMarked by hand"
        yield from (f"  {i.name}, {number(i.points)} points: {i.title}" for i in by_hand)


def for_handout(lab: Lab, settings: Settings) -> Iterator[str]:
    """Markdown. Of the hidden checks it gives only what they are worth together."""
    yield "# How the points are shared\n"
    yield "Each check passes or fails as a whole. `python check.py` runs all but the hidden ones.\n"
    yield from _slip_policy(settings.slips)
    if late := settings.late:
        grace = f" The first {late.grace_minutes:g} minutes are free." if late.grace_minutes else ""
        yield (
            f"**Late work** loses {late.percent_per_day:g} % of the lab's points for each day "
            f"begun, up to {late.max_percent:g} %.{grace}\n"
        )
    if extra := settings.of(lab.name).extra_credit:
        names = " and ".join(f"Problem {each}" for each in extra)
        yield f"**Extra credit.** You need not do {names}. Extra points add to your total.\n"
    for problem in kept_problems(lab, settings):
        title, worth = as_markdown(problem.title), _worth(lab, settings, problem)
        yield f"| | **Problem {problem.number}: {title}** | **{worth}** |"
        yield f"|:{'-' * 5}|:{'-' * 70}|{'-' * 12}:|"  # Pandoc takes the widths from these.
        counted = [item for item in items(lab, settings, problem) if not item.is_dropped]
        for item in counted:
            if item.check.public:
                yield f"| {item.number} | {as_markdown(item.check.title)} | {number(item.points)} |"
        if hidden := [item.points for item in counted if not item.check.public]:
            yield f"| | Hidden checks of this handout's rules | {number(sum(hidden))} |"
        yield ""
    if by_hand := settings.of(lab.name).by_hand:
        yield f"| | **Marked by hand** | **{number(sum(i.points for i in by_hand))} points** |"
        yield f"|:{'-' * 5}|:{'-' * 70}|{'-' * 12}:|"
        yield from (f"| | {as_markdown(item.title)} | {number(item.points)} |" for item in by_hand)
        yield ""


def as_markdown(text: str) -> str:
    """Plain text, of which only `code` and $mathematics$ keep their meaning."""
    parts = re.split(r"(`[^`]*`|\$[^$]*\$)", " ".join(text.split()))
    return "".join(part if at % 2 else _escaped(part) for at, part in enumerate(parts))


def _escaped(text: str) -> str:
    """A bracket after a backslash would begin a formula."""
    escaped = re.sub(r"([\\`*_|<>#$~^])", r"\\\1", text)
    return escaped.replace("[", "&#91;").replace("]", "&#93;")


def _worth(lab: Lab, settings: Settings, problem: Problem) -> str:
    is_extra = problem.number in settings.of(lab.name).extra_credit
    unit = "extra points" if is_extra else "points"
    return f"{number(problem_points(lab, settings, problem))} {unit}"


def _slip_policy(slips: Slips) -> Iterator[str]:
    yield (
        "A syntax error costs at most the function that it is in. A function that is recognisable, "
        "but has another name or other parameters than the starter file's, is graded, and loses "
        "about a tenth of its problem's points.\n"
    )
    if not slips.search:
        return
    yield (
        "**Faults and their lines.** The grader names the line of each fault that it can place. To "
        "see past a fault, it tries changes to your code, but never shows you the change. "
        "`check.py` has no solution to compare with, so it may find less than the final grade does."
    )
    if slips.credit:
        yield (
            "The problem then earns what the mended code earns, less a share for each fault: "
            f"{100 * slips.cost:g} % for one in the mathematics, {50 * slips.cost:g} % for one of "
            f"spelling or punctuation, and {min(10, 50 * slips.cost):g} % for an old name such as "
            "`xrange`. Further faults cost less, and the same slip repeated costs once. An answer "
            "with no real work behind it earns next to nothing."
        )
    yield ""
