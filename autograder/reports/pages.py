"""The HTML pages. Templates escape everything, so a student's text stays text."""

import functools
from base64 import b64encode
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from autograder.grading import Graded
from autograder.reports import feedback
from autograder.reports.charts import charts
from autograder.reports.findings import findings_by_line, fix_first, shown_checks
from autograder.reports.listing import highlighted
from autograder.result import Status
from autograder.roster import Entry, Row
from autograder.sandbox.session import Program
from autograder.settings import Settings

MAX_CAUSES = 10
BINS = 10


def student_report(entry: Entry, graded: Graded, settings: Settings) -> str:
    result, program = graded.result, graded.program or Program([])
    shown = shown_checks(result, settings)
    pictures = graded.pictures.items()
    return _render(
        "report.html",
        entry=entry,
        result=result,
        shown={check.number for check in shown},
        first=fix_first(result, shown),
        cells=[(name, text) for name, text in program.cells if text.strip()],
        findings=findings_by_line(result, program, shown),
        pictures={n: [b64encode(png).decode() for png in pngs] for n, pngs in pictures},
    )


def class_overview(rows: Sequence[Row], remarks: Sequence[str], *, reports: bool) -> str:
    results = [row.result for row in rows if row.result.status is not Status.GRADER_ERROR]
    model = rows[0].result
    totals = sorted(row.total for row in rows if row.total is not None)
    bins = Counter(min(int(BINS * total / model.max_points), BINS) for total in totals)
    graded = [result for result in results if any(c.status != "skipped" for c in result.checks)]
    passes = Counter(check.number for result in graded for check in result.checks if check.passed)
    causes = Counter(
        pair
        for result in results
        for pair in sorted({(c.problem, c.cause) for c in result.checks if c.cause})
    )
    return _render(
        "index.html",
        rows=rows,
        remarks=remarks,
        model=model,
        totals=totals,
        bins=[(model.max_points * k / BINS, bins[k]) for k in range(BINS + 1)],
        graded=len(graded),
        passes=passes,
        causes=causes.most_common(MAX_CAUSES),
        page="report.html" if reports else "results.json",
    )


def _render(template: str, **values: Any) -> str:
    return feedback.printable(_templates().get_template(template).render(**values))


@functools.cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.filters["number"] = feedback.number
    templates.globals.update(feedback=feedback, charts=charts, highlighted=highlighted)
    return templates
