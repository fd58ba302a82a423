"""Looks for copies: of a classmate's work, of the lab's solution, and of earlier terms' work."""

from collections.abc import Callable, Sequence
from pathlib import Path

from autograder.course.folder.doubts import COPY, Reason
from autograder.course.platforms.downloads import open_download
from autograder.course.platforms.spreadsheet import as_text, read_sheet
from autograder.course.platforms.submissions import Student
from autograder.course.reports.overview import Shown, similar_page
from autograder.course.reports.tables import pairs_csv
from autograder.course.roster import Entry
from autograder.engine.intake.program import Intake
from autograder.engine.judge.words import count
from autograder.engine.lab.definitions import Lab
from autograder.engine.writing import write
from autograder.packaging.starter import stub_source

MAX_SHOWN_PAIRS = 15
#: Of the near copies of one submission.
MAX_QUEUED = 3
#: From this share on, work is a near copy.
NEAR = 0.6
SOLUTION = "the lab's solution"


def code_of(intake: Intake) -> str:
    return "\n".join(text for _, text in intake.program.cells) if intake.program else ""


def read_earlier(paths: Sequence[Path], lab: Lab) -> dict[str, str]:
    codes = {}
    for path in paths:
        with open_download(path, lab.name) as download:
            for each in download.submissions:
                codes[f"{each.students[0].label} in {path}"] = code_of(lab.take_in(each.files))
    return codes


def compare(
    lab: Lab,
    out: Path,
    senders: Sequence[Entry],
    owners: Sequence[frozenset[str]],
    code_at: Callable[[int], str],
    earlier: dict[str, str],
) -> list[str]:
    """Write the page and its two tables, and return remarks."""
    # Imported late, as its libraries would slow a run that has nothing to compare.
    from autograder.course.run.similarity import Likeness

    comparison = Likeness(map(code_at, range(len(senders))), stub_source(lab))
    sources = {SOLUTION: lab.solution, **earlier}
    pairs, reused = comparison.most_alike(owners), comparison.near_copies(sources, NEAR)
    ids = [entry.student.id for entry in senders]
    rows = ((ids[a], ids[b], share) for a, b, share in pairs)
    write(out / "similar.csv", pairs_csv(("student_a", "student_b"), rows))
    rows = ((ids[at], source, share) for at, source, share in reused)
    write(out / "reused.csv", pairs_csv(("student", "source"), rows))

    def shown(at: int, other: str, code: str, share: float, *, is_discounted: bool) -> Shown:
        own = code_at(at)
        sides = [(senders[at].student.label, own, code), (other, code, own)]
        return share, [
            (who, a, comparison.shared_lines(a, b, is_discounted)) for who, a, b in sides
        ]

    page = similar_page(
        lab.title,
        [
            shown(a, senders[b].student.label, code_at(b), share, is_discounted=True)
            for a, b, share in pairs[:MAX_SHOWN_PAIRS]
        ],
        [
            shown(at, name, sources[name], share, is_discounted=False)
            for at, name, share in reused[:MAX_SHOWN_PAIRS]
        ],
        [(senders[at].student.label, name, share) for at, name, share in reused[MAX_SHOWN_PAIRS:]],
    )
    write(out / "similar.html", page)
    remarks = []
    if earlier:
        remarks.append(
            f"Compared with {count(sum(map(bool, earlier.values())), 'earlier submission')}."
        )
    if reused:
        what = f"{SOLUTION} or of earlier work" if earlier else SOLUTION
        remarks.append(
            f"Near copies of {what}: {count(len(reused), 'submission')}. See similar.html."
        )
    return remarks


def copy_reasons(out: Path, students: Sequence[Student]) -> dict[str, list[Reason]]:
    """From the two tables, which an earlier run may have made. The nearest come first."""
    by_cell = {as_text(student.id): student for student in students}
    found: dict[str, list[Reason]] = {}

    def add(who: str, source: str, share: float, other: str = "") -> None:
        text = f"It is a near copy of {source}: {100 * share:.0f} % alike. See similar.html."
        if len(own := found.setdefault(by_cell[who].id, [])) < MAX_QUEUED:
            own.append(Reason(None, text, COPY + share, other=other))

    for who, source, share in _near_pairs(out / "reused.csv"):
        add(who, source if source == SOLUTION else "earlier work", share)
    for a, b, share in _near_pairs(out / "similar.csv"):
        for who, other in ((a, by_cell[b]), (b, by_cell[a])):
            add(who, f"the work of {other.label}", share, other.id)
    return found


def _near_pairs(path: Path) -> list[tuple[str, str, float]]:
    sheet = read_sheet(path, lambda each: "similarity" in each.titles, "a table")
    return [(a, b, float(share)) for _, (a, b, share) in sheet.records() if float(share) >= NEAR]
