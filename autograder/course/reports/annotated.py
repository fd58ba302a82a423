"""A student's own script or notebook, with the feedback written into it."""

import ast
import json
import textwrap
from dataclasses import replace
from typing import Any

from autograder.course.roster import Row
from autograder.engine.feedback import wording
from autograder.engine.feedback.margins import by_line, shown_findings
from autograder.engine.feedback.text import Style, as_text
from autograder.engine.place import Place
from autograder.engine.sandbox.session import Program
from autograder.engine.sandbox.source.pieces import parse
from autograder.engine.settings import Settings

STYLE = Style(width=96)
MARK, MARKERS = "# FEEDBACK: ", "# MARKER: "
EMPTY_NOTEBOOK = {"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}


def annotated_script(program: Program | None, row: Row, settings: Settings) -> str:
    """Only comments are added, so it runs as it did."""
    lines = _feedback(row, settings)
    if program:
        lines += ["", "Line numbers are those of the file that you sent, which follows."]
    header = "".join(f"# {line}".rstrip() + "\n" for line in lines)
    return f"{header}\n{_with_findings(program, row, settings)}" if program else header


def with_feedback(text: str, program: Program, row: Row, settings: Settings) -> str:
    """The graded file, in the form in which it was sent."""
    if not program.is_notebook:
        return annotated_script(program, row, settings)
    if text.lstrip().startswith("{"):
        return annotated_notebook(text, row, settings)
    return f"{annotated_script(None, row, settings)}\n{text}"  # marimo's cells are in a script.


def annotated_notebook(text: str, row: Row, settings: Settings) -> str:
    """With a first cell that is all one indented block, which Markdown shows as plain text."""
    notebook: dict[str, Any] = json.loads(text) if text else dict(EMPTY_NOTEBOOK)
    lines = [*_feedback(row, settings), "", "Cell numbers do not count this cell."]
    source = ["## Feedback\n", "\n", *(f"    {line}\n" for line in lines)]
    cell: dict[str, Any] = {"cell_type": "markdown", "metadata": {}, "source": source}
    if notebook.get("nbformat_minor") not in (None, 0, 1, 2, 3, 4):
        cell["id"] = "newton-lab-feedback"
    first_sheet = notebook if "cells" in notebook else notebook["worksheets"][0]
    first_sheet["cells"] = [cell, *first_sheet["cells"]]
    return json.dumps(notebook, indent=1)


def feedback_lines(row: Row, settings: Settings) -> list[str]:
    entry, result = row.entry, row.result
    score = f"Your score: {wording.number(row.total or 0)} / {wording.number(result.max_points)}"
    # The blank second line keeps a student's words from being read as a coding declaration.
    parts = [score, "", *wording.score_notes(entry.adjustments, entry.lateness)]
    parts.append(as_text(result, STYLE, with_hidden=settings.shows_hidden))
    return wording.printable("\n".join(parts)).splitlines()


def _feedback(row: Row, settings: Settings) -> list[str]:
    lines, course = feedback_lines(row, settings), wording.course_line(settings, row.result.lab)
    return [*lines[:2], *course.splitlines(), *lines[2:]]


def _with_findings(program: Program, row: Row, settings: Settings) -> str:
    ((name, text),) = program.cells
    findings = by_line(shown_findings(row.result.problems, settings), program)
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        indent = line[: len(line) - len(line.lstrip(" \t"))]
        for finding in findings.get(Place.of(name, number), []):
            parts = [f"{wording.title(finding)}.", wording.explanation(finding), finding.hint]
            words = " ".join(wording.printable(" ".join(parts)).split())
            lines += [indent + MARK + part for part in textwrap.wrap(words, 80)]
        for comment in (each for each in row.result.comments if each.line == number):
            words = " ".join(wording.comment_text(replace(comment, line=None)).split())
            lines += [indent + MARKERS + part for part in textwrap.wrap(words, 80)]
        lines.append(line)
    marked = "\n".join(lines)
    # A line inside a string, or after a backslash, cannot have a comment above it.
    return marked if _meaning(marked) == _meaning(text) else text


def _meaning(text: str) -> list[str] | None:
    try:
        return [ast.dump(statement) for statement in parse(text)]
    except (SyntaxError, RecursionError):
        return None
