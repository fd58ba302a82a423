"""The student's report. Templates escape everything, so a student's text stays text."""

import functools
from base64 import b64encode
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2

from autograder.grading import Graded
from autograder.reports import feedback
from autograder.reports.charts import charts
from autograder.reports.findings import fix_first, marked_up, shown_findings
from autograder.reports.listing import highlighted
from autograder.reports.mathematics import with_mathematics
from autograder.result import Finding, Paths
from autograder.sandbox.place import Place, in_words
from autograder.sandbox.session import Program
from autograder.settings import Settings

if TYPE_CHECKING:
    from autograder.roster import Entry


def student_report(entry: "Entry | None", graded: Graded, settings: Settings) -> str:
    """Without an entry, it is a student's own report on the public checks."""
    result, program = graded.result, graded.program or Program([])
    shown = {p.number: shown_findings([p], settings) for p in result.problems}
    cells = {name: highlighted(text) for name, text in program.cells if text.strip()}
    pictures = graded.pictures.items()
    parts: list[tuple[int | None, list[Finding]]] = [*shown.items(), (None, [])]
    return render(
        "report.html",
        entry=entry,
        result=result,
        course=feedback.course_line(settings, result.lab),
        policy=settings.course.policy,
        shows_hidden=settings.shows_hidden,
        shows_costs=bool(entry) and settings.shows_hidden,
        first=fix_first(result, shown, by_cost=bool(entry) and settings.shows_hidden),
        cells=cells,
        marked_up={
            number: marked_up(
                findings, [c for c in result.comments if c.problem == number], program, cells
            )
            for number, findings in parts
        },
        circled={place for findings in shown.values() for f in findings for place in f.places},
        pictures={number: as_images(pngs) for number, pngs in pictures},
    )


def as_images(pngs: list[bytes]) -> list[str]:
    return [f"data:image/png;base64,{b64encode(png).decode()}" for png in pngs]


def paths_figure(paths: Paths) -> str:
    return str(_templates().get_template("charts.html").module.draw(paths))  # type: ignore[attr-defined]


def render(template: str, **values: Any) -> str:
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
    return with_helpers(templates)


def with_helpers(templates: jinja2.Environment) -> jinja2.Environment:
    templates.filters.update(number=feedback.number, mathematics=with_mathematics)
    templates.globals.update(
        feedback=feedback, charts=charts, highlighted=highlighted, Place=Place, in_words=in_words
    )
    return templates
