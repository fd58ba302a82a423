"""The handed-out notebook, in a real kernel."""

import ast
import io
import math
import re
import runpy
import sys

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import PythonExporter
from support import (
    SOLUTION,
    edited,
    read_grades,
    run,
    run_on_gradescope,
    student_files,
    student_folder,
    with_bytecode,
    write_files,
    zipped,
)

from autograder.engine.intake.kernel import live_cells
from autograder.engine.lab.catalog import lab_names, load_lab
from autograder.engine.settings import Settings
from autograder.packaging import zips
from autograder.packaging.derived import solution_source

FAULTY = edited("x = x - z", "x = x + z", "ax.loglog(", "ax.plot(")
STATE = (
    "import random, sys\n"
    "def state(): return repr([np.random.get_state(), random.getstate(), np.geterr(), sys.path,"
    " os.getcwd(), os.environ, plt.get_fignums(), plt.rcParams, newton,"
    " [name for name in globals() if name[0] != '_']])"
)


def handed_out(lab="lab12"):
    files = dict(student_files(lab))
    return nbformat.reads(files[f"{lab}.ipynb"].decode(), as_version=4), files


def filled_in(book, source):
    """Each function goes in its own cell, and each helper in the cell of the imports."""
    nodes = [node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)]
    functions = {node.name: ast.get_source_segment(source, node) for node in nodes}
    for cell in book.cells:
        if cell.source.startswith("def "):
            cell.source = functions.pop(re.match(r"def (\w+)", cell.source)[1])
    book.cells[2].source = "\n\n".join([book.cells[2].source, *functions.values()])
    return book


def executed(book, folder):
    NotebookClient(book, timeout=120, resources={"metadata": {"path": folder}}).execute()
    return [cell for cell in book.cells if cell.cell_type == "code"]


def printed(cell):
    return re.sub("\x1b.*?m", "", "".join(output.get("text", "") for output in cell.outputs))


def points(text):
    return re.findall(r"Problem \d: .* \[[\d./]+\]|Public checks: [\d.]+ of [\d.]+", text)


@pytest.mark.parametrize("lab", lab_names())
def test_each_notebook_has_the_handout_between_its_functions(lab, grade):
    book, _ = handed_out(lab)
    nbformat.validate(book)
    order = re.findall(
        r"(?m)^## Problem (\d)|^check\((\d)\)", "\n".join(c.source for c in book.cells)
    )
    assert ["".join(pair) for pair in order] == list("1122334455")
    assert "](figures/" not in nbformat.writes(book)
    content = nbformat.writes(filled_in(book, solution_source(lab))).encode()
    result = grade({f"{lab}.ipynb": content}, lab=lab)
    assert (result.points, result.notes, result.attention) == (50, [], [])


@pytest.mark.parametrize(
    ("source", "total"), [(SOLUTION, 50), (FAULTY, 45)], ids=["right", "wrong"]
)
def test_on_colab_it_gets_the_points_that_it_gets_everywhere(tmp_path, newton_lab, source, total):
    book, files = handed_out()
    del files["lab12.ipynb"]
    colab = write_files(
        tmp_path / "colab", {"lab12-student.zip": zipped(files), "lab12.py": "# Mine"}
    )
    # To save time, only the last of its checks is run.
    book.cells = [cell for cell in book.cells if not re.fullmatch(r"check\(\d\)", cell.source)]
    last = executed(filled_in(book, source), colab)[-1]
    assert (list(colab.glob("*.ipynb")), (colab / "lab12.py").read_text()) == ([], "# Mine")
    shown = [kind for output in last.outputs for kind in output.get("data", {})]
    assert (shown.count("image/png"), shown.count("text/html")) == (2, source != SOLUTION)

    saved = {"lab12.ipynb": nbformat.writes(book)}
    in_terminal = run(
        [sys.executable, "check.py"], cwd=with_bytecode(write_files(colab, saved))
    ).stdout
    assert points(printed(last)) == points(in_terminal)
    assert len(points(in_terminal)) == 6

    newton_lab("grade", colab / "lab12.ipynb", "--out", "out", "--no-reports")
    assert float(read_grades(tmp_path / "out")["lab12"]["total"]) == total
    archive = io.BytesIO(zipped(zips.gradescope_files(load_lab("lab12"), Settings())))
    assert run_on_gradescope(archive, tmp_path / "gradescope", saved)[0]["score"] == total


def test_an_exported_notebook_earns_what_the_notebook_does(grade):
    script, _ = PythonExporter().from_notebook_node(filled_in(handed_out()[0], SOLUTION))
    result = grade(script)
    assert (result.points, result.notes) == (50, [])


def test_check_sees_the_kernel_as_it_is_and_leaves_it_so(tmp_path):
    book, _ = handed_out()
    right = next(
        c.source for c in filled_in(book, SOLUTION).cells if c.source.startswith("def newton")
    )
    steps = [
        "import os\nfrom check import check\ncheck(1)",
        book.cells[2].source,
        "SIGN = 1\ndef helper(): pass",
        edited("x - np.linalg", "x + SIGN * np.linalg", source=right),
        "check(1)",
        "%%time\nSIGN *= -1",
        STATE,
        "before = None\nbefore = state()\ncheck(1)\ncheck(9)\nassert state() == before",
        "%run check.py 1\nimport lab12",
    ]
    book.cells = [nbformat.v4.new_code_cell(step) for step in steps]
    said = list(map(printed, executed(book, student_folder(tmp_path))))
    assert "checked the saved lab12.py" in said[0]
    assert "cell [4], line" in said[4]
    assert ("PASS  Problem 1" in said[7], "Note" in said[7]) == (True, False)
    assert "There is no problem 9" in said[7]
    assert "Not written yet" in said[8]
    assert "SystemExit" not in nbformat.writes(book)


def test_only_what_the_live_functions_need_is_run_again():
    history = [
        "import math\nopen('scratch', 'w')",
        "options = {'tol': 1}\nunused = 1",
        "options = {'tol': 2}",
        "options['tol'] = 3",
        "def newton(): return math.e * options['tol']",
        "1 / 0\ndef newton(): return 0",
        "def newton(: pass",
    ]
    namespace = {"math": math, "unused": 1, "options": {"tol": 3}}
    exec(history[4], namespace)
    assert live_cells(history, namespace, ["newton"]) == [
        ("cell [0]", "import math"),
        *((f"cell [{number}]", history[number]) for number in (2, 3, 4)),
    ]


def test_a_function_that_now_comes_from_a_file_is_taken_from_there(tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"lab12.py": "def newton(): return 2"}))
    history = ["def newton(): return 1", "from lab12 import *"]
    cells = live_cells(history, runpy.run_path("lab12.py"), ["newton"])
    assert cells == [("lab12.py", "def newton(): return 2")]
