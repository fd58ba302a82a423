"""The instructor's pages: the class at a glance, and the submissions that are most alike."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from autograder.course.folder.request import ClassResult
from autograder.course.reports import TEMPLATES
from autograder.engine.feedback.pages import render
from autograder.engine.result import Status, is_unattempted

BINS = 10
#: How alike two are; and for each, whose it is, the code, and the lines that the other has too.
Shown = tuple[float, list[tuple[str, str, set[int]]]]


def class_overview(outcome: ClassResult, *, reports: bool) -> str:
    rows = outcome.rows
    model = rows[0].result
    totals = sorted(row.total for row in rows if row.total is not None)
    bins = Counter(min(int(BINS * total / model.max_points), BINS) for total in totals)
    ran = [
        row
        for row in rows
        if row.result.status is not Status.GRADER_ERROR
        and any(check.status != "skipped" for check in row.result.checks)
    ]
    failing, causes = defaultdict(list), defaultdict(list)
    for row in ran:
        for check in row.result.checks:
            if not check.passed:
                failing[check.number].append(row)
        mistakes = {
            (problem.number, finding.cause)
            for problem in row.result.problems
            for finding in problem.findings
            if finding.cause and not is_unattempted(finding)
        }
        for mistake in sorted(mistakes):
            causes[mistake].append(row)
    return render(
        TEMPLATES / "index.html",
        rows=rows,
        remarks=outcome.remarks,
        warnings=outcome.warnings,
        queue=outcome.queue,
        model=model,
        totals=totals,
        bins=[(model.max_points * k / BINS, bins[k]) for k in range(BINS + 1)],
        graded=len(ran),
        failing=failing,
        causes=sorted(causes.items(), key=lambda item: -len(item[1])),
        page="report.html" if reports else "results.json",
    )


def similar_page(
    title: str,
    pairs: Sequence[Shown],
    reused: Sequence[Shown],
    more_reused: Sequence[tuple[str, str, float]],
) -> str:
    return render(
        TEMPLATES / "similar.html", title=title, pairs=pairs, reused=reused, more_reused=more_reused
    )
