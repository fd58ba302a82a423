"""The student's report. Templates escape everything, so a student's text stays text."""

import functools
from base64 import b64encode
from pathlib import Path
from typing import Any

import jinja2

from autograder.engine.feedback import wording
from autograder.engine.feedback.charts import charts
from autograder.engine.feedback.listing import highlighted
from autograder.engine.feedback.margins import fix_first, marked_up, shown_findings
from autograder.engine.feedback.mathematics import with_mathematics
from autograder.engine.grading import Graded
from autograder.engine.place import Place, in_words
from autograder.engine.result import Finding, Paths
from autograder.engine.sandbox.session import Program
from autograder.engine.settings import Settings

TEMPLATES = Path(__file__).parent / "templates"


def student_report(entry: object, graded: Graded, settings: Settings) -> str:
    """`entry` is from the roster. With None, it is a student's own report on the public checks."""
    result, program = graded.result, graded.program or Program([])
    shown = {p.number: shown_findings([p], settings) for p in result.problems}
    cells = {name: highlighted(text) for name, text in program.cells if text.strip()}
    pictures = graded.pictures.items()
    parts: list[tuple[int | None, list[Finding]]] = [*shown.items(), (None, [])]
    return render(
        TEMPLATES / "report.html",
        entry=entry,
        result=result,
        course=wording.course_line(settings, result.lab),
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


def render(template: Path, **values: Any) -> str:
    """It may lie elsewhere, and build on these."""
    return wording.printable(
        _templates(template.parent).get_template(template.name).render(**values)
    )


@functools.cache
def _templates(folder: Path = TEMPLATES) -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, TEMPLATES]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    return with_helpers(templates)


def with_helpers(templates: jinja2.Environment) -> jinja2.Environment:
    templates.filters.update(number=wording.number, mathematics=with_mathematics)
    templates.globals.update(
        wording=wording, charts=charts, highlighted=highlighted, Place=Place, in_words=in_words
    )
    return templates
