"""The search for a slip: what it finds, what that earns, and what it must never do."""

import json
from dataclasses import replace

import pytest
from support import NO_SEARCH, SOLUTION, edited, line_of, notebook, with_function

from autograder.engine.diagnosis.findings import BORROWED
from autograder.engine.feedback.gradescope import results_json
from autograder.engine.feedback.text import as_text
from autograder.engine.grading import Grader
from autograder.engine.intake.files import File
from autograder.engine.lab.catalog import load_lab
from autograder.engine.lab.rubric import public_part
from autograder.engine.settings import Limits, Settings, Slips
from autograder.packaging.derived import stub_source

SLIPS = {
    "a misspelt name": (4, "J(x), r(x)", "J(x), r(X)"),
    "a missing colon": (1, "in range(maxiter):", "in range(maxiter)  "),
    "pasted quotes": (3, '"Iterations")', "\u201cIterations\u201d)"),
    "a misspelt attribute": (3, "ax.loglog(", "ax.logloq("),
    "an inner product": (2, "np.outer(s, s) / sy**2", "(s @ s.T) / sy**2"),
    "a missing square": (2, "s) / sy**2", "s) / sy "),
    "lost brackets": (2, "(sy + y @ Hy) * np", "sy + y @ Hy * np"),
    "one slip twice": (2, "np.outer(Hy, s) + np.outer(s, Hy)", "Hy * s + s * Hy"),
    "a sign": (4, "x = x - z", "x = x + z"),
    "a stale variable": (1, "gradient = Df(x)\n        if", "gradient = Df(x0)\n        if"),
    "an indent": (1, "        x = x - np.linalg.solve", "    x = x -  np.linalg.solve"),
    "a missing star": (5, "np.exp(x[1] * (t", "np.exp(x[1](t"),
}
MISSPELT = edited(*SLIPS["a misspelt name"][1:])


TYPOS = (
    "a misspelt name",
    "a missing colon",
    "pasted quotes",
    "a misspelt attribute",
    "a missing star",
)


@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_located_and_charged_once(grade, name):
    number, old, new = SLIPS[name]
    source = edited(old, new)
    (problem,) = grade(source, only=number).problems
    (finding,) = problem.findings
    assert line_of(source, new) in [place.line for place in finding.places]
    unmended = grade(source, only=number, settings=NO_SEARCH).points
    assert problem.points == max(8 if name in TYPOS else 6, unmended) == 10 - finding.cost


def test_a_notebooks_slip_is_placed_in_its_cell(grade):
    head, tail = MISSPELT.split("def gauss_newton")
    cell = "def gauss_newton" + tail
    (slip,) = grade({"lab12.ipynb": notebook(head, cell)}, only=4).problems[0].slips
    assert (slip.cell, slip.line) == ("lab12.ipynb, cell 3", line_of(cell, "r(X)"))


def test_the_checks_still_report_the_submitted_code_and_never_the_edit(grade):
    result = grade(MISSPELT, only=4)
    assert not any(check.passed for check in result.checks)
    assert "+ z = np.linalg.lstsq(J(x), r(x)," in result.problems[0].slips[0].edit
    assert "J(x), r(x)" not in as_text(result) + results_json(result, Settings())


def test_a_separate_mistake_keeps_its_finding_and_its_cost(grade):
    result = grade(
        edited(
            "z, np.inf) < tol:\n            return x, True, k",
            "z, np.inf) < tol:\n            return x, True, k - 1",
            source=MISSPELT,
        ),
        only=4,
    )
    assert [finding.cost for finding in result.problems[0].findings] == [1.8, 1]
    assert result.points == 7.2
    assert "count is one too low" in [check.cause for check in result.checks]


def test_a_mistake_that_the_slip_masks_is_named_too(grade):
    source = edited(*SLIPS["a missing square"][1:], "sy**2 == 0", "abs(sy) < tol")
    result = grade(source, only=2)
    (_, guard) = sorted(result.problems[0].findings, key=lambda finding: not finding.public)
    assert (result.points, guard.cause) == (5.7, "the zero-curvature guard is too wide")
    assert guard.statement.startswith(f"Once line {line_of(source, 's) / sy ')} is fixed: ")


@pytest.mark.parametrize(
    ("number", "old", "new", "edit"),
    [
        (4, "J(x), r(x)", "J(x), r(x0)", "J(x), r(x), rcond"),
        (1, "x - np.linalg.solve", "x + np.linalg.solve", "x = x - np.linalg.solve"),
    ],
)
def test_of_several_edits_that_mend_it_the_likeliest_is_named(grade, number, old, new, edit):
    source = edited(old, new)
    (slip,) = grade(source, only=number).problems[0].slips
    assert slip.line == line_of(source, new)
    assert edit in slip.edit


def test_a_helper_that_another_problem_needs_as_it_is_is_not_blamed(grade):
    source = edited(
        *("x - np.linalg.solve(D2f(x), gradient)", "moved(x, np.linalg.solve(D2f(x), gradient))"),
        *("x = x - z", "x = moved(x, -z)"),
    )
    source += "\n\ndef moved(x, z):\n    return x - z\n"
    (slip,) = grade(source, only=4).problems[0].slips
    assert slip.source.strip() == "x = moved(x, -z)"


def test_a_slip_in_the_students_own_module_is_not_put_on_its_caller(grade):
    source = "from tools import largest\n" + SOLUTION.replace(
        "np.linalg.norm(gradient, np.inf)", "largest(gradient)"
    )
    assert "largest(gradient)" in source
    files = {"lab12.py": source.encode(), "tools.py": b"def largest(v): return max(v)"}
    (problem,) = grade(files, only=1).problems
    assert problem.checks[0].cause == "stopping test lacks the absolute value"
    assert problem.slips == []


def test_a_function_that_was_never_called_is_given_its_brackets(grade):
    source = edited("time.perf_counter() -", "time.perf_counter -")
    (slip,) = grade(source).problems[2].slips
    assert "perf_counter() -" in slip.edit


def test_what_our_own_edit_breaks_is_not_held_against_the_student(grade):
    source = edited(
        "previous, gradient = gradient, Df(x)\n        y = gradient - previous",
        "y = Df(x) - gradient",
    )
    result = grade(source, only=2)
    assert result.points == 6
    assert "fixed:" not in as_text(result)


def test_a_second_slip_costs_a_share_of_what_is_left(grade):
    (problem,) = grade(edited("x = x - z", "x = x - zz", source=MISSPELT), only=4).problems
    assert (len(problem.slips), problem.points) == (2, 7.2)


@pytest.mark.parametrize(
    ("slips", "points", "lines"),
    [(Slips(cost=0.25), 8.8, 1), (Slips(credit=False), 0, 1), (Slips(search=False), 0, 0)],
)
def test_the_settings_decide_the_credit(grade, slips, points, lines):
    (problem,) = grade(MISSPELT, only=4, settings=Settings(slips=slips)).problems
    assert (problem.points, len(problem.slips)) == (points, lines)


@pytest.mark.parametrize(
    "body",
    [
        "raise NotImplementedError",
        "return np.array([1, -2]), Ture, 5",
        "return optimize.fmin(np.sum, args[2]",
    ],
)
def test_a_stub_or_a_constant_gets_no_credit(grade, body):
    source = with_function("newton", body, stub_source(load_lab("lab12")))
    assert grade(source, only=1).points == 0


def test_an_edit_that_only_stops_a_crash_is_no_slip(grade):
    """Only the solution's own step mends it."""
    source = edited("np.linalg.solve(D2f(x), gradient)", "np.tanh(D2f(x))[7] * np.cos(x)")
    (slip,) = grade(source, only=1).problems[0].slips
    assert slip.edit == BORROWED


def visible(result):
    document = json.loads(results_json(result, Settings()))
    tests = [test for test in document["tests"] if test["visibility"] == "visible"]
    return document["output"], tests


def test_nothing_that_a_student_sees_early_depends_on_a_hidden_check(grade, launcher):
    """This code tells what it has been given, and fails hidden checks even once it is mended."""
    spy = (
        "seen.append(len(x0))\n    print(set(seen))\n    assert len(x0) == 2\n    for k in range(1,"
    )
    source = edited("for k in range(1,", spy, source=MISSPELT) + "seen = []\n"
    full = grade(source, only=4)
    assert full.problems[0].credit > 0
    assert "name 'X' is not defined" in visible(full)[1][0]["output"]
    assert visible(grade(source, only=4, settings=Settings(seed=99))) == visible(full)

    lab = load_lab("lab12")
    lenient = [c if c.public else replace(c, function=_passing(c.name)) for c in lab.checks]
    for other, settings in (
        (replace(lab, checks=tuple(lenient)), Settings()),
        public_part(lab, Settings()),
    ):
        grader = Grader(other, settings, launcher, only_problem=4)
        assert visible(
            grader.grade_files([File.of("lab12.py", source.encode())]).result
        ) == visible(full)


def _passing(name):
    def check(run, *subject):
        pass

    check.__name__ = name
    return check


def test_the_same_file_gets_the_same_result(grade):
    source = edited(*SLIPS["a missing square"][1:])
    assert grade(source, only=2) == grade(source, only=2) != grade(SOLUTION, only=2)


def test_a_search_that_tries_no_edit_is_still_charged_for_its_time(grade):
    source = SOLUTION + "\ndef newton(*args, **kwargs):\n    while True: pass\n"
    limits = Limits(call_seconds=0.3, submission_seconds=0.5)
    result = grade(source, only=1, settings=Settings(limits=limits))
    assert any("search for slips ran out of time" in reason for reason in result.attention)
