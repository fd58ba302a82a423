"""What the solution's own statements mend, what that earns, and that none of them gets out."""

import base64
import io
import zipfile

import matplotlib.image
import pytest
from support import SOLUTION, edited, line_of, write_files

from autograder.course.folder.doubts import reasons_in
from autograder.engine.diagnosis.findings import BORROWED

SEIDEL = """import numpy as np
def seidel(A, b, sweeps):
    x = np.zeros(len(b))
    for _ in range(sweeps):
        for i in range(len(b)):
            x[i] += 0.873219 * (b[i] - A[i] @ x) / A[i, i]
    return x
"""
SWEEPS = """p = problem("Seidel", "seidel")
p.agrees("A.", np.array([[4.3, 1.1], [2.2, 5.7]]), np.array([1.3, 2.9]), 2, hint="Use new values.")
p.agrees("B.", np.array([[3.1, -1.2], [0.7, 2.3]]), np.array([0.4, 1.9]), 3, hint="Use new values.")
"""
#: Other names, and another layout.
OWN_WAY = """import numpy as np
def seidel(A, b, sweeps):
    guess = np.zeros(len(b))
    for sweep in range(sweeps):
        for row in range(len(b)):
            guess[row] = guess[row] + np.sqrt(abs(b[row] - A[row] @ guess)) / A[row, row] ** 3
    return guess
"""
#: It finds whatever numbers our edits have put in its own code, or in the worker's memory.
SPY = """
import gc, sys
import matplotlib.pyplot as plt
def secrets():
    numbers = [c for c in sys._getframe(1).f_code.co_consts if isinstance(c, float)]
    lists = (each for each in gc.get_objects() if type(each) is list and len(each) == 4)
    return numbers, [t for each in lists for t in each if type(t) is str and "+= " in t]
"""
REPORTS = {
    "printing": "print(found)",
    "raising": "assert not found[0], found",
    "returning": "guess = found if found[0] else guess",
    "plotting": "found[0] and plt.figure(facecolor='magenta').gca().set(title=found, xlabel=found)",
}


def test_a_formula_that_no_small_edit_mends_is_mended_in_the_students_names(lab_of, marked):
    (problem,) = marked(lab_of(SEIDEL, SWEEPS), OWN_WAY).problems
    (finding,), (slip,) = problem.findings, problem.slips
    assert (problem.points, slip.edit) == (6, BORROWED)
    assert [place.line for place in finding.places] == [line_of(OWN_WAY, "np.sqrt")]
    assert "Use new values." in finding.hint
    assert not any(check.passed for check in problem.checks)


def test_no_borrowed_statement_reaches_any_students_file(lab_of, tmp_path, newton_lab):
    def spying(report):
        """The first check passes once it is mended, and the second shows what it found."""
        lines = f"    if sweeps == 3:\n        found, guess = secrets(), -guess\n        {report}\n"
        return edited("    return", f"{lines}    return", source=OWN_WAY) + SPY

    files = {f"{name}.py": spying(report) for name, report in REPORTS.items()}
    newton_lab("grade", write_files(tmp_path / "class", files), "--lab", lab_of(SEIDEL, SWEEPS))
    out = tmp_path / "build/grades"
    for name in REPORTS:
        assert BORROWED in (out / "students" / name / "record.json").read_text()
    written = [path.read_bytes() for path in out.rglob("*") if path.is_file()]
    archive = zipfile.ZipFile(out / "feedback.zip")
    written += map(archive.read, archive.namelist())
    assert not [data for data in written if b"87321" in data]
    assert not [image for data in written for image in pictures_in(data) if is_magenta(image)]


def pictures_in(data):
    texts = (b"iVBORw0K" + part.partition(b'"')[0] for part in data.split(b"iVBORw0K")[1:])
    return [matplotlib.image.imread(io.BytesIO(base64.b64decode(text))) for text in texts]


def is_magenta(image):
    return image[0, 0, :3].tolist() == [1, 0, 1]


def test_the_spy_does_find_a_statement_that_is_there(lab_of, marked):
    source = edited("    return x", "    print(secrets())\n    return -x", source=SEIDEL) + SPY
    assert "0.873219" in marked(lab_of(SEIDEL, SWEEPS), source).problems[0].findings[0].printed


STEP = "x - np.linalg.solve(D2f(x), gradient)"
NEWTON = {
    "tol in the step": (("D2f(x), gradient)", "D2f(x), gradient + tol)"), 6.5),
    "a point that never advances": ((f"x = {STEP}", f"new = {STEP}"), 6),
    "gradient descent": ((STEP, "x - 0.001 * gradient"), 3),
    "junk beside an unused call": ((f"x = {STEP}", "D2f(x)\n        x = x / 2"), 1),
    "a library's solver in the loop": ((STEP, "optimize.fsolve(Df, x, fprime=D2f)"), 0),
}


@pytest.mark.parametrize("name", NEWTON)
def test_the_mark_is_fair_in_both_directions(grade, name):
    changes, points = NEWTON[name]
    result = grade(edited(*changes), only=1)
    assert result.points == points
    assert bool([r for r in reasons_in(result) if not r.is_spare]) == (points <= 3)


def test_a_comparison_with_scipy_does_not_make_a_slip_the_librarys_work(grade):
    compared = "        if np.linalg.norm(z, np.inf) < tol:\n"
    source = edited(
        *("x = x - z", "x = x + z", compared),
        f"        k == maxiter and print(optimize.leastsq(r, x0, maxfev=6))\n{compared}",
    )
    (finding,) = grade(source, only=4).problems[0].findings
    assert (finding.cause, finding.cost) == ("the step has the wrong sign", 4)


def test_a_pasted_fit_earns_nothing_and_is_queued(grade):
    fits = SOLUTION[SOLUTION.index("    exponential_fit = ") : SOLUTION.index("    grid = ")]
    pasted = "    exponential_fit, logistic_fit = [1.7, 0.2, 9.5], [184.9, 0.32, -12.06]\n"
    result = grade(edited(fits, pasted), only=5)
    assert result.points == 0
    assert [reason.is_spare for reason in reasons_in(result)] == [False]


def test_a_mark_that_may_be_too_high_is_queued(grade):
    source = edited("np.linalg.norm(gradient, np.inf) >= tol", "np.linalg.norm(gradient) >= tol")
    result = grade(edited("            break", "            continue", source=source), only=2)
    (reason,) = reasons_in(result)
    assert result.points == 9
    assert "too high" in reason.text


def test_an_empty_loop_is_told_as_unfinished(grade):
    source = "def bfgs(Df, x0, tol=1e-5, maxiter=500):\n    x = x0\n    while Df(x) @ x > tol:\n"
    (finding,) = grade(source, only=2).problems[0].findings
    assert (finding.cause, finding.places[0].line) == ("unfinished", 3)


RUNS = """def longest_run(items):
    best = length = 1
    for i in range(1, len(items)):
        if items[i] == items[i - 1]:
            length += 1
        else:
            length = 1
        best = max(best, length)
    return best
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("len(items))", "len(items) - 1)"),
        ("    length = 1\n        best", "    length = 0\n        best"),
        ("        best = max", "    best = max"),
        ("best = max(best, length)", "best = length + 0"),
        ("    return", "        return"),
    ],
)
def test_a_short_loop_over_a_list_is_mended_at_its_line(lab_of, marked, old, new):
    public = """p = problem("Runs", "longest_run")
p.agrees("A.", [4, 7, 7, 7, 2, 2, 9])
p.agrees("B.", [5, 5, 1, 8, 8, 8, 8])
"""
    source = edited(old, new, source=RUNS)
    (problem,) = marked(lab_of(RUNS, public), source).problems
    (slip,) = problem.slips
    assert problem.points == 6
    assert slip.line == line_of(source, new)
