"""Notebooks and scripts as people really leave them."""

import json
import re
import sys
import textwrap

import pytest
from nbformat import v4
from support import SOLUTION, edited, notebook, run, scores

from autograder.engine.intake.files import File
from autograder.engine.intake.program import take_in
from autograder.engine.result import Status
from autograder.engine.sandbox.source.magics import PYLAB_IMPORTS

HEAD, *PARTS = re.split(r"(?m)^(?=def )", SOLUTION)
BFGS = next(part for part in PARTS if part.startswith("def bfgs"))
WITHOUT_BFGS = SOLUTION.replace(BFGS, "")
STUB = 'def bfgs(Df, x0):\n    raise NotImplementedError("Problem 2 Incomplete")\n'
COLAB = "# Commented out IPython magic to ensure Python compatibility.\n"


def marimo(*cells):
    """Each cell is what it takes, its code, and what it gives."""
    parts = [
        f"@app.cell\ndef _({takes}):\n{textwrap.indent(code, '    ')}\n    return {gives}\n\n"
        for takes, code, gives in cells
    ]
    ending = 'if __name__ == "__main__":\n    app.run()\n'
    return f"import marimo\n\napp = marimo.App()\n\n{''.join(parts)}{ending}"


def with_text_cell(text, *code):
    cells = [*map(v4.new_code_cell, code)]
    cells.insert(1, v4.new_markdown_cell(text))
    return {"lab12.ipynb": v4.writes(v4.new_notebook(cells=cells)).encode()}


FORMAT_3 = {
    "nbformat": 3,
    "worksheets": [
        {
            "cells": [
                {"cell_type": "heading", "source": ["Lab"]},
                {"cell_type": "code", "input": SOLUTION.splitlines(keepends=True)},
            ]
        }
    ],
}
WORKING = {
    "a future import in a later cell": notebook(
        "import os", f"from __future__ import annotations\n{SOLUTION}\nif __name__ == '__main__': 1"
    ),
    "pylab": notebook(
        "%pylab inline", edited("    x = np.array(x0", "    random.rand(); x = np.array(x0")
    ),
    "a timed cell in Colab's export": f"{WITHOUT_BFGS}\n{COLAB}# %%time\n"
    + textwrap.indent(BFGS.rstrip(), "# ", lambda line: True)
    + f"\n\n{COLAB}# %%bash\n# ls (\n",
    "LaTeX in Colab's export": f'"""# Lab\n\n$\\underbrace{{x}} \\Nabla$\n"""\n{SOLUTION}',
    "marimo, with its imports last": marimo(
        ("mo", 'mo.md("# Lab")', ""),
        ("np", "_size = np.ones(2)\nONE = _size[0]", "(ONE,)"),
        ("ONE, np", "".join(PARTS).replace("x = np.array(x0", "x = ONE * np.array(x0"), "(bfgs,)"),
        ("", f"import marimo as mo\n{HEAD}", "mo, np"),
    ),
    "format 3": json.dumps(FORMAT_3),
    "a function in the main block": f"{WITHOUT_BFGS}\n{STUB}\nif __name__ == '__main__':\n"
    + textwrap.indent(BFGS, "    "),
}


@pytest.mark.parametrize("name", WORKING)
def test_what_works_in_the_students_own_tool_earns_everything(grade, name):
    content = WORKING[name] if isinstance(WORKING[name], bytes) else WORKING[name].encode()
    result = grade({"lab12.ipynb" if content.startswith(b"{") else "lab12.py": content})
    assert (result.points, result.status, result.notes, result.attention) == (
        50,
        Status.GRADED,
        [],
        [],
    )


def test_pylab_gives_the_names_that_ipython_gives():
    script = f"""
from IPython.core.pylabtools import import_pylab
theirs, ours = {{}}, {{"display": print}}
import_pylab(theirs)
exec({PYLAB_IMPORTS!r}, ours)
print(sorted(name for name in theirs if ours[name] is not theirs[name]))
"""
    assert run([sys.executable, "-c", script]).stdout == "['display', 'figsize', 'getfigs']\n"


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("time = 3.2", "time"),
        ("from time import time", "time"),
        ("for range in [1]: pass", "range"),
    ],
)
def test_a_later_line_that_takes_a_needed_name_is_named_and_costs_nothing(grade, line, name):
    result = grade({"lab12.ipynb": notebook(SOLUTION, f"x = 1\n{line}")})
    assert result.points == 50
    assert result.notes[0].startswith(f"lab12.ipynb, cell 3, line 2 gives `{name}` a new meaning")


def test_a_later_line_that_gives_a_function_what_it_needs_is_left_alone(grade):
    source = edited("    x = np.array(x0", "    size.real; x = np.array(x0")
    result = grade(f"from numpy import *\n{source}\nsize = 1\nsize = 2.0", only=1)
    assert (result.points, result.notes) == (10, [])


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"lab12.ipynb": notebook(SOLUTION, STUB)}, "empty bfgs at lab12.ipynb, cell 3, line 1"),
        (with_text_cell(BFGS, WITHOUT_BFGS), "cell 2, which is a text cell"),
        (
            with_text_cell(f"Here's mine:\n```python\n{BFGS}```\nDone.", WITHOUT_BFGS + STUB),
            "cell 2, which is a text",
        ),
    ],
)
def test_an_answer_in_the_wrong_place_is_graded_for_a_point(grade, files, words):
    result = grade(files)
    assert scores(result) == [10, 9, 10, 10, 10]
    assert words in result.problems[1].departures[0]


def test_a_fault_above_the_stub_gets_its_line(grade):
    wrong = edited("s = -H @ gradient", "s = H @ gradient", source=BFGS)
    problem = grade({"lab12.ipynb": notebook(WITHOUT_BFGS, wrong, STUB)}, only=2).problems[0]
    assert problem.findings[0].sources[0].startswith("s = H @ gradient")
    assert problem.findings[0].places[0].cell == "lab12.ipynb, cell 3"
    assert problem.points == 5.4


def test_code_in_a_text_cell_never_replaces_an_attempt(grade):
    draft = "def bfgs(Df, x0):\n    return 1"
    assert grade(with_text_cell(draft, SOLUTION), only=2).points == 10


@pytest.mark.parametrize(
    ("hidden", "words"),
    [
        (textwrap.indent(BFGS, "# "), "it is commented out"),
        ("class Solver:\n" + textwrap.indent(BFGS, "    "), "it is indented inside something else"),
    ],
)
def test_a_function_that_cannot_be_called_is_found_and_flagged(grade, hidden, words):
    result = grade(f"{WITHOUT_BFGS}{STUB}\n{hidden}", only=2)
    assert words in result.notes[0] == result.attention[0]


def test_a_nul_is_left_out_with_a_note(grade):
    result = grade(f"# Lab\0\n{SOLUTION}")
    assert result.points == 50
    assert "NUL" in result.notes[0]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("lab12.ipynb", notebook(SOLUTION)[:900], "is a damaged notebook: it ends too soon"),
        ("lab12.ipynb", b'{\n<<<<<<< HEAD\n"cells": []}', "an unfinished merge"),
        ("lab12.ipynb", b'{\n"cells": [,]}', "its line 2 is not valid JSON"),
        ("lab12.ipynb", notebook(), "has no code in it"),
        ("lab12.py", b"\n", "is empty"),
        ("lab12.py", b"\x89PNG" + bytes([0, 0, 0, 0, 7, 8, 9]) * 2 + b"x" * 90, "binary data"),
    ],
)
def test_a_file_that_cannot_be_read_is_told_why(name, content, cause):
    intake = take_in([File.of(name, content)], "lab12", ["newton"])
    assert intake.status is Status.NO_CODE
    assert cause in intake.note
