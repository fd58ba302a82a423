"""The starter notebook: the handout's text, with the starter file's functions between."""

import ast
import json
import mimetypes
import re
from base64 import b64encode
from typing import Any

from autograder.engine.feedback.wording import course_line
from autograder.engine.intake.answers import GIVEN, checksum, notebook_place
from autograder.engine.lab.definitions import Lab, Problem
from autograder.engine.lab.rubric import kept_problems
from autograder.engine.sandbox.source.names import bound, first_line
from autograder.engine.settings import Settings
from autograder.packaging.handout import (
    FIGURE,
    PROBLEM,
    figures,
    own_text,
    questions,
    sections,
    shared_text,
)
from autograder.packaging.rubric import as_markdown

Cell = dict[str, Any]
WELCOME = """# {title}

**On Colab,** first click the folder icon on the left, and upload `{lab}-student.zip` there. Colab
forgets it when you disconnect, so upload it again each time that you come back. **Anywhere else,**
open this notebook from the unzipped folder.

Run the next two cells. Then fill in each function, run its cell, and run the `check` below it.
`check` tests your functions as you last ran them, and any modules of yours as you last saved them.
Its feedback gives line numbers: to see them in Jupyter, choose View, Show Line Numbers.
"Your file", near the end, says how to submit."""
SETUP = """import os
import zipfile

if os.path.exists("{lab}-student.zip") and not os.path.exists("check.py"):  # As on Colab.
    with zipfile.ZipFile("{lab}-student.zip") as lab:
        lab.extractall(members=[name for name in lab.namelist() if not os.path.exists(name)])

from check import check"""
LAST_CHECK = """# Before you submit

Restart the kernel and run every cell from the top, as the grader will. Then save the notebook."""


def starter_notebook(lab: Lab, settings: Settings, stub: str) -> str:
    preamble, functions = _parts_of(stub, lab)
    course = as_markdown(course_line(settings, lab.name))
    cells = [
        _text(WELCOME.format(title="\n\n".join(filter(None, [lab.title, course])), lab=lab.name)),
        _code(SETUP.format(lab=lab.name)),
        *([_code(preamble)] if preamble.strip() else []),
    ]
    waiting = {str(problem.number): problem for problem in kept_problems(lab, settings)}
    for section in sections(own_text(lab, settings)):
        cells.append(_text(_for_jupyter(lab, section)))
        stated = PROBLEM.match(section)
        if stated and stated[1] in waiting:
            cells += _to_fill_in(waiting.pop(stated[1]), functions)
    for problem in waiting.values():
        cells += _to_fill_in(problem, functions)
    for name, question in questions(lab, settings):
        cells += [_text(question), _text(notebook_place(name))]
    cells += [_text(_for_jupyter(lab, each)) for each in sections(shared_text(lab, settings))]
    cells += [_text(LAST_CHECK), _code("check()")]
    notebook = {
        "cells": [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells)],
        "metadata": {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "language_info": {"name": "python", "file_extension": ".py"},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1)


def _parts_of(stub: str, lab: Lab) -> tuple[str, dict[str, str]]:
    """What comes before the functions, less the docstring; and each function, by its name."""
    tree, lines, functions = ast.parse(stub), stub.split("\n"), {}
    for node in reversed(tree.body):
        span = slice(first_line(node) - 1, node.end_lineno)
        if names := bound(node) & {*lab.functions}:
            functions[names.pop()] = "\n".join(lines[span])
            del lines[span]
        elif node is tree.body[0] and ast.get_docstring(tree):
            del lines[span]
    return "\n".join(lines), functions


def _for_jupyter(lab: Lab, section: str) -> str:
    """Figures go inside the text, since Colab shows no attachment and has no files."""

    def figure(found: re.Match[str]) -> str:
        content = b64encode(figures(lab, found[0])[found[2]]).decode()
        kind = mimetypes.guess_type(found[2])[0]
        return f"![A figure](data:{kind};base64,{content})\n\n{found[1]}"

    text = re.sub(r"^> \*\*(Problem \d+)\.\*\* ", r"## \1\n\n", section)
    # A quotation's marks would land inside any formula that spans two lines.
    return FIGURE.sub(figure, re.sub(r"(?m)^> ?", "", text))


def _to_fill_in(problem: Problem, functions: dict[str, str]) -> list[Cell]:
    sources = [functions[name] for name in problem.functions if name in functions]
    return [*map(_code, sources), _code(f"check({problem.number})")]


def _text(source: str) -> Cell:
    lines = source.strip().splitlines(True)
    return {"cell_type": "markdown", "metadata": {GIVEN: checksum(source)}, "source": lines}


def _code(source: str) -> Cell:
    own: Cell = {"cell_type": "code", "metadata": {}, "execution_count": None, "outputs": []}
    return _text(source) | own
