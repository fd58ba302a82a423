"""Work with several faults, most of them not slips: the lines, the truth, and the marks."""

import json
import re

import pytest
from support import NO_SEARCH, SOLUTION, edited, line_of, with_function

from autograder.engine.feedback.gradescope import results_json
from autograder.engine.feedback.text import as_text
from autograder.engine.lab.catalog import load_lab
from autograder.engine.settings import Settings

UPDATE = SOLUTION[SOLUTION.index("H = H + (sy") :].partition("\n")[0]
GUARD = "if sy**2 == 0:"
UPHILL = ("s = -H @ gradient", "s = H @ gradient")
TYPO = ("gradient - previous", "gradient - previuos")
DFP = (UPDATE, "H = H + np.outer(s, s) / sy - np.outer(Hy, Hy) / (y @ Hy)")
NONSENSE = (UPDATE, "H = 0.5 * H + np.outer(s, y) / (y @ y) + np.diag(s * s) / sy")
LEAST_SQUARES = "z = np.linalg.lstsq(J(x), r(x), rcond=None)[0]"
LOGISTIC_FIT = "optimize.leastsq(lambda x: logistic(x, t) - population, [150, 0.4, -15])[0]"
EXPONENTIAL_FIT = "optimize.leastsq(lambda x: exponential(x, t) - population, [1.5, 0.4, 2.5])[0]"
JACOBIANS = """
def growth(x, t):
    e = np.exp(x[1] * (t + x[2]))
    return np.column_stack([e, x[0] * (t + x[2]) * e, x[0] * x[1] * e])

def levelling(x, t):
    e = np.exp(-x[1] * (t + x[2]))
    first, second = 1 / (1 + e), x[0] * (t + x[2]) * e / (1 + e) ** 2
    third = -x[0] * x[1] * e / (1 + e) ** 2
    return np.column_stack([first, second, third])
"""
#: The problem, the edits, the mark, and for each finding its cause and a text in its line.
FAULTS = {
    "the flag from the counter, and a second evaluation": (
        2,
        (
            "s = -H @ gradient",
            "s = -H @ Df(x)",
            "bool(np.linalg.norm(gradient, np.inf) < tol), k",
            "k < maxiter, k",
        ),
        8.5,
        {
            "evaluates derivatives twice": "-H @ Df(x)",
            "reports failure on the last allowed update": "k < maxiter, k",
            "the zero-curvature guard reports success": "k < maxiter, k",
        },
    ),
    "a step size for a flag": (
        1,
        (
            "gradient = Df(x)\n"
            "        if np.linalg.norm(gradient, np.inf) < tol:\n"
            "            return x, True, k\n"
            "        x = x - np.linalg.solve(D2f(x), gradient)",
            "z = np.linalg.solve(D2f(x), Df(x))\n"
            "        x, size = x - z, np.linalg.norm(z)\n"
            "        if size < tol:\n"
            "            return x, size, k + 1",
        ),
        7.5,
        {"returns no flag": "return x, size", "stops on the step size": "if size < tol"},
    ),
    "a step test that starts at one": (
        2,
        (
            "k = 0",
            "k, moved = 0, 1.0",
            "np.linalg.norm(gradient, np.inf) >= tol",
            "moved >= tol",
            "x = x + s",
            "last = x = x + s\n        moved = np.linalg.norm(s)",
            "return x, bool(np.linalg.norm(gradient",
            "return last, bool(np.linalg.norm(gradient",
        ),
        9.5,
        {"stops on the step size": "moved >= tol"},
    ),
    "no guard": (
        2,
        (
            GUARD,
            "if False:",
            "x = x + s",
            "x = x + s + 0 * scipy.linalg.norm(s)",
            "import time",
            "import time, scipy.linalg",
        ),
        9.5,
        {"no working zero-curvature guard": "H = H + "},
    ),
    "the iterate before": (
        1,
        (
            "return x, True, k",
            "return old, True, k",
            "        x = x - np",
            "        old, x = x, x - np",
            "    for k in range(maxiter)",
            "    old = x\n    for k in range(maxiter)",
        ),
        7,
        {"returns something other than the last iterate": "return old"},
    ),
    "a star between columns": (
        2,
        (
            UPDATE,
            "S, Y = s[:, None], y[:, None]\n"
            "        H = H + (sy + y @ Hy) * (S @ S.T) / sy**2"
            " - (H * (Y @ S.T) + (S @ Y.T) * H) / sy",
        ),
        6,
        {"* works entry by entry": "H = H + "},
    ),
    "two setters misnamed": (
        5,
        (
            'ax.set(xlabel="Decades since 1790", ylabel="Population (millions)")',
            'ax.xlabel("t")\n    ax.ylabel("people")',
        ),
        8,
        {"": "ax.ylabel"},
    ),
    "a function that is not called": (
        4,
        (LEAST_SQUARES, "z = np.linalg.solve(J.T @ J(x), J.T @ r(x))"),
        8,
        {"": "J.T @"},
    ),
    "a return inside the loop, and stale residuals": (
        4,
        (
            "J(x), r(x)",
            "J(x), r(x0)",
            "    return x, False, maxiter",
            "        return x, False, maxiter",
        ),
        4.8,
        {"": "return x, False", "the right-hand side is evaluated only at x0": "r(x0)"},
    ),
    "an inner product in a term of its own": (
        2,
        (
            UPDATE,
            "first = (sy + y @ Hy) * np.dot(s, s) / sy**2\n"
            "        H = H + first - (np.outer(Hy, s) + np.outer(s, Hy)) / sy",
        ),
        6,
        {"an inner product in place of an outer product": "first = (sy"},
    ),
    "a guard that skips": (
        2,
        ("            break", "            continue"),
        9.5,
        {"no working zero-curvature guard": "continue"},
    ),
    "an identity of size two": (
        2,
        ("np.eye(len(x))", "np.eye(2)"),
        8,
        {"works only for some numbers of variables": "np.eye(2)"},
    ),
    "an update in two halves": (
        2,
        (
            UPDATE,
            "H = H + (sy + y @ Hy) * np.outer(s, s) / sy**2\n"
            "        H = H - (H @ np.outer(y, s) + np.outer(s, y) @ H) / sy",
        ),
        6,
        {"a half-updated value is used": "H = H - "},
    ),
    "an alias": (
        2,
        (
            "s = -H @ gradient\n        x = x + s",
            "old = x\n        x -= H @ gradient\n        s = x - old",
        ),
        6,
        {"two names for one array": "old = x"},
    ),
    "a caret, twice": (
        2,
        ("sy**2 == 0", "sy^2 == 0", "/ sy**2", "/ sy^2"),
        8,
        {"^ is not a power": "/ sy^2"},
    ),
    "a sign and a typo": (
        2,
        (*UPHILL, *TYPO),
        5.4,
        {"the step has the wrong sign": "s = H @", "uses a name that is not defined": "previuos"},
    ),
    "stars that crash": (
        2,
        ("sy = s @ y", "sy = s * y", "y @ Hy", "y * H * y", "Hy)) / sy", "Hy)) / s * y"),
        4.8,
        {"* works entry by entry": "y * H * y"},
    ),
    "a power of minus one": (
        4,
        (LEAST_SQUARES, "z = (J(x).T @ J(x)) ** -1 @ (J(x).T @ r(x))"),
        6,
        {"** -1 works entry by entry": "** -1"},
    ),
    "stars that crash, and then an array in the test": (
        4,
        (
            LEAST_SQUARES,
            "A, b = J(x), r(x)\n        z = np.linalg.solve(A.T * A, A.T * b)",
            "np.linalg.norm(z, np.inf) < tol",
            "abs(z) < tol",
        ),
        5.4,
        {"* works entry by entry": "A.T * A", "": "abs(z) < tol"},
    ),
    "all that lstsq returns, and a count from 0": (
        4,
        ("rcond=None)[0]", "rcond=None)", "range(1, maxiter + 1)", "range(maxiter)"),
        7.2,
        {"": "z = np.linalg.lstsq", "count is one too low": "return x, True, k\n    return x, F"},
    ),
    "all that leastsq returns, twice": (
        5,
        ("2.5])[0]", "2.5])", "-15])[0]", "-15])"),
        8,
        {"": "exponential_fit = "},
    ),
    "no absolute value, in front of a wrong update": (
        2,
        (
            "np.linalg.norm(gradient, np.inf) >= tol",
            "np.max(gradient) >= tol",
            "bool(np.linalg.norm(gradient, np.inf) < tol), k",
            "np.max(gradient) < tol, k",
            *DFP,
        ),
        4.8,
        {
            "stopping test lacks the absolute value": "np.max(gradient) >= tol",
            "the DFP update, not BFGS": "H = H + np.outer",
        },
    ),
    "an update that is filled in entry by entry": (
        2,
        (
            UPDATE,
            "new, gain = np.zeros_like(H), (sy + y @ Hy) / sy**2\n"
            "        for i, j in np.ndindex(H.shape):\n"
            "            new[i, j] = H[i, j] + gain * s[i] * s[j] - 2 * Hy[i] * s[j] / sy\n"
            "        H = new",
        ),
        7,
        {"a missing transpose in the update of H": "new[i, j] = "},
    ),
    "a stray letter": (4, ("x = x - z", "x q= x - z"), 8, {"syntax error": "q="}),
    "two old names": (
        2,
        ("np.eye(len(x))", "np.eye(np.int(len(x)))", "k = 0", "k = xrange(1)[0]"),
        9,
        {"uses the removed numpy.int": "np.int", "uses the removed xrange": "xrange"},
    ),
    "time.clock, twice": (
        3,
        ("perf_counter", "clock") * 2,
        9,
        {"uses the removed time.clock": "clock() -"},
    ),
    "a near name and swapped parameters": (
        4,
        (
            "def gauss_newton(\n    J: Function, r: Function, x0",
            "def Gauss_Newton(\n    r: Function, J: Function, start",
            "x = np.array(x0, dtype=float)\n    for k in range(1",
            "x = np.array(start, dtype=float)\n    for k in range(1",
        ),
        9,
        {"changed signature": "def Gauss_Newton"},
    ),
    "one list for three methods": (
        3,
        (
            "    for name, method in methods.items():\n        seconds, iterations = [], []\n",
            "    seconds, iterations = [], []\n    for name, method in methods.items():\n",
            "        ax.loglog(",
            "    for name in methods:\n        ax.loglog(",
        ),
        9,
        {"all runs are plotted for each method": "seconds, iterations = [], []"},
    ),
    "a Jacobian and the order of the models": (
        5,
        (
            LOGISTIC_FIT,
            "gauss_newton(lambda x: levelling(x, t), lambda x: logistic(x, t) - population, "
            "[150, 0.4, -15])[0]",
            "return exponential_fit, logistic_fit",
            "return logistic_fit, exponential_fit",
        ),
        6.5,
        {"a wrong Jacobian": "third = ", "models in the wrong order": "return logistic_fit"},
    ),
    "the handout's trap": (
        5,
        (
            LEAST_SQUARES,
            "z = np.linalg.solve(J(x).T @ J(x), J(x).T @ r(x))",
            EXPONENTIAL_FIT,
            "gauss_newton(lambda x: growth(x, t), lambda x: exponential(x, t) - population, "
            "[1.5, 0.4, 2.5], maxiter=3)[0]",
        ),
        8.5,
        {"singular normal equations": "lambda x: growth"},
    ),
    "a fit without a guess": (
        5,
        (
            LOGISTIC_FIT,
            "optimize.curve_fit(lambda t, a, b, c: logistic([a, b, c], t), t, population)[0]",
        ),
        7.5,
        {"does not start from the guess": "curve_fit"},
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_is_told_once_at_its_line(grade, name):
    number, changes, points, wanted = FAULTS[name]
    source = edited(*changes) + JACOBIANS
    result = grade(source, only=number)
    (problem,) = result.problems
    assert ({f.cause for f in problem.findings}, problem.points) == (set(wanted), points)
    assert sum(finding.cost for finding in problem.findings) == pytest.approx(10 - points, abs=1e-3)
    tests = json.loads(results_json(result, Settings()))["tests"]
    for cause, text in wanted.items():
        lines = [place.line for f in problem.findings if f.cause == cause for place in f.places]
        assert line_of(source, text) in lines
        assert any(line_of(source, text) in test["extra_data"]["lines"] for test in tests)


def test_a_whole_result_is_told_as_that(grade):
    (finding,) = grade(edited("rcond=None)[0]", "rcond=None)"), only=4).problems[0].findings
    assert "more than its answer" in finding.hint
    assert "[0]" not in finding.hint + finding.message


def test_a_solver_for_one_fixed_function_is_still_an_attempt(grade):
    fixed = ("gradient = Df(x)", "gradient = optimize.rosen_der(x)")
    source = edited(*fixed, "D2f(x), gradient", "optimize.rosen_hess(x), gradient")
    assert grade(source, only=1).points == 5.8


def test_points_that_coincide_are_not_taken_for_one_list(grade):
    body = """x0 = np.random.uniform(-3, 3, 2)
for _ in range(kwargs.get("N") or args[0]):
    for solve in (
        lambda: newton(optimize.rosen_der, optimize.rosen_hess, x0)[2],
        lambda: bfgs(optimize.rosen_der, x0)[2],
        lambda: len(optimize.fmin_bfgs(optimize.rosen, x0, disp=False, retall=True)[1]),
    ):
        began, iterations = time.time(), solve()
        plt.loglog(time.time() - began, iterations, "o")"""
    causes = {f.cause for f in grade(with_function("prob3", body), only=3).problems[0].findings}
    assert "colours are mixed" in causes
    assert "all runs are plotted for each method" not in causes


def test_one_model_fitted_twice_is_not_called_a_swap(grade):
    result = grade(edited(LOGISTIC_FIT, EXPONENTIAL_FIT), only=5)
    assert [check.passed for check in result.checks[:3]] == [True, True, False]


def test_a_guard_that_skips_is_not_said_to_divide(grade):
    text = as_text(grade(edited("            break", "            continue"), only=2))
    assert "`sy**2 == 0` held, with sy = 0.0" in " ".join(text.split())
    assert not re.search("NaN|divide", text)


def test_what_only_the_mended_code_does_is_said_of_that(grade):
    source = edited(*UPHILL, "sy**2 - (", "sy**2 + (")
    first, second = grade(source, only=2).problems[0].findings
    assert "Once" not in first.statement
    assert second.statement.startswith(f"Once line {first.places[0].line} is fixed: ")


def test_marks_have_no_cliffs(grade):
    def mark(*changes):
        return grade(edited(*changes), only=2).points

    signs = (*UPHILL, "sy**2 - (", "sy**2 + (")
    assert mark(*UPHILL) == 6 >= mark(*signs) >= mark(*signs, "np.outer(s, s)", "(s @ s)") >= 3
    assert mark(*DFP) >= mark(*NONSENSE) == mark(UPDATE, "H = H @ np.outer(s, y)[7]") == 6


def test_crashing_on_purpose_never_pays(grade):
    def mark(step):
        body = (
            "Df, x, tol = args[0], np.array(args[1], float), kwargs['tol']\n"
            "for k in range(kwargs['maxiter']):\n"
            "    g = Df(x)\n"
            "    if abs(g).max() < tol: return x, True, k\n"
            f"    x = x - {step}\n"
            "return x, bool(abs(Df(x)).max() < tol), k + 1"
        )
        return grade(with_function("bfgs", body), only=2).points

    assert (mark("g[5] * g[7]"), mark("g")) == (0, 3)


def test_a_borrowed_formula_earns_credit_but_no_check(grade):
    (problem,) = grade(edited(LEAST_SQUARES, "z = np.tanh(J(x).T @ r(x)) + 1"), only=4).problems
    assert (problem.points, len(problem.slips)) == (6, 1)
    assert not any(check.passed for check in problem.checks if "steps" in check.name)


def test_an_extra_parameter_that_cannot_be_filled_is_flagged(grade):
    source = edited(
        "Df: Function, x0: ArrayLike, tol",
        "Df: Function, x0: ArrayLike, B, tol",
        "np.eye(len(x))",
        "np.linalg.inv(B)",
    )
    result = grade(source, only=2)
    assert "worked round" not in as_text(result)
    assert "nothing to pass for B" in result.attention[0]


def test_functions_under_five_other_names_are_known_by_their_parameters(grade):
    source = SOLUTION
    for number, name in enumerate(load_lab("lab12").functions):
        source = re.sub(rf"(?<![\w.]){name}\(", f"task_{number}(", source)
    result = grade({"homework.py": source.encode()})
    assert [problem.points for problem in result.problems] == [9] * 5
    assert "task_0 should be named newton" in as_text(result)


def test_the_studys_clock_depends_only_on_the_run(grade):
    slow = with_function(
        "newton", "time.sleep(0.002)\nreturn real(*args, **kwargs)", edited("- started", "- 0")
    )
    first, second = (
        grade(source, only=3).problems[0] for source in (slow, edited("- started", "- 0"))
    )
    assert [f.message for f in first.findings] == [f.message for f in second.findings] != []


def test_places_are_found_without_the_search(grade):
    source = edited("return x, True, k", "return x, True, k + 1")
    (finding,) = grade(source, only=1, settings=NO_SEARCH).problems[0].findings
    assert finding.places[0].line == line_of(source, "k + 1")


def early(result):
    document = json.loads(results_json(result, Settings()))
    return document["output"], [t for t in document["tests"] if t["visibility"] == "visible"]


def test_no_hidden_input_shows_early_in_a_place_or_a_note(grade):
    """Its formula crashes, and which line it returns from tells the largest size it has met."""
    source = edited(
        *(UPDATE, "H = H @ np.outer(s, y)[7]"),
        *(
            "    k = 0\n",
            "    k = 0\n    sizes.append(len(x))\n    if max(sizes) != 2:\n        return 0\n",
        ),
        *("    return x, bool(np.linalg.norm(gradient, np.inf) < tol), k", "    return x, k"),
    )
    source = "sizes = []\n" + source.replace("!= 2", "not in (2, 4)")
    results = [grade(source, only=2, settings=Settings(seed=seed)) for seed in (1, 2)]
    assert early(results[0]) == early(results[1])
    secret = line_of(source, "return 0")
    assert any(p.line == secret for f in results[0].problems[0].findings for p in f.places)
    assert all(secret not in test["extra_data"]["lines"] for test in early(results[0])[1])
    assert "[-" not in "".join(test["output"].split("\n")[0] for test in early(results[0])[1])


def test_no_value_and_no_formula_of_the_solution_reaches_the_student(grade):
    source = edited(
        UPDATE,
        "H = H @ np.outer(s, y)[7]\n        print('H is', H)",
        "return x, bool(np.linalg.norm(gradient, np.inf) < tol), k",
        "return x, k",
    )
    result = grade(source, only=2)
    assert len(result.problems[0].findings) == 2
    assert not re.search(r"H is \[|np.outer\(s, s\)", as_text(result))


@pytest.mark.parametrize(
    ("problem", "points", "changes"),
    [
        (4, 8, (LEAST_SQUARES, "z = np.linalg.solve(J.T @ J, J.T @ r)")),
        (5, 8, ("import time", "import math, time", "x[0] * np.exp(", "x[0] * math.exp(")),
        (
            4,
            5.1,
            (
                LEAST_SQUARES,
                "z = np.linalg.solve(J(x).T * J(x), J(x).T * r(x))",
                "return x, True, k",
                "pass",
            ),
        ),
    ],
    ids=["functions that are never called", "math on an array", "a crash, and no way to stop"],
)
def test_a_first_pass_that_crashes_does_not_hide_the_sound_work(grade, problem, points, changes):
    head, mark, tail = SOLUTION.partition("def gauss_newton" if problem == 4 else '"""')
    assert grade(head + edited(*changes, source=mark + tail), only=problem).points == points


@pytest.mark.parametrize(
    ("line", "prefix"), [("from matplotlib.pyplot import *", ""), ("import pylab", "pylab.")]
)
def test_a_plot_has_its_line_however_pyplot_is_imported(grade, line, prefix):
    source = edited(
        *("import time", f"import time\n{line}"),
        *("ax = plt.subplots()[1]", f"{prefix}figure(1)\n    ax = {prefix}gca()"),
        *("ax.loglog(", f"{prefix}plot("),
    )
    (finding,) = grade(source, only=3).problems[0].findings
    assert [place.line for place in finding.places] == [line_of(source, "plot(seconds")]
