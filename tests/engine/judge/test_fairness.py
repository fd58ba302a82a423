"""Correct work keeps its marks, damage stays where it is, and each sentence is true."""

import pytest
from support import NO_SEARCH, SOLUTION, edited, failures, line_of, notebook, scores

from autograder.engine.feedback.text import as_text
from autograder.engine.result import Status
from autograder.packaging.derived import solution_source

TIMED = """            started = time.perf_counter()
            iterations.append(method(x0))
            seconds.append(time.perf_counter() - started)
"""
BEST_OF_FIVE = """            import timeit
            iterations.append(method(x0))
            seconds.append(min(timeit.repeat(lambda: method(x0), number=1, repeat=5)))
"""
IN_A_THREAD = """            from concurrent.futures import ThreadPoolExecutor
            def timed():
                started = time.perf_counter()
                return method(x0), time.perf_counter() - started
            with ThreadPoolExecutor(2) as pool:
                count, spent = pool.submit(timed).result()
            iterations.append(count)
            seconds.append(spent)
"""
AXES = "    ax = plt.subplots()[1]\n"
CENSUS = '    ax.plot(t, population, "ko", label="Census")\n'
START = "    x = np.array(x0, dtype=float)\n"
CROWD = "    for _ in range(300):\n        ax.plot(np.linspace(0, 15, 2000), np.zeros(2000))\n"
CORRECT = {
    "lambda at the top level": (
        3,
        edited("newton(Df, D2f, x0)[2]", "RUNS[0](Df, D2f, x0)[2]")
        + "RUNS = []\nRUNS.append(lambda *args: newton(*args))\n",
    ),
    "repeated timings": (3, edited(TIMED, BEST_OF_FIVE)),
    "threads": (3, edited(TIMED, IN_A_THREAD)),
    "axes at the top level": (3, edited(AXES, "") + "ax = plt.subplots()[1]\n"),
    "many extra curves": (5, edited(CENSUS, CENSUS + CROWD)),
    "display": (1, edited(START, START + "    display(x)\n")),
    "exported time cell": (1, f"get_ipython().run_cell_magic('time', '', {SOLUTION!r})\n"),
    "a name from NumPy 1": (1, SOLUTION.replace("np.inf", "np.Inf")),
    "a newer f-string": (1, edited(START, START + '    print(f"{"start"} {x}")\n')),
    "another way to write exp": (5, edited("x[0] * np.exp(", "x[0] * np.e ** (")),
}


@pytest.mark.parametrize("style", CORRECT)
def test_correct_work_keeps_its_marks(grade, style):
    problem, source = CORRECT[style]
    result = grade(source, only=problem)
    assert (result.points, result.status) == (10, Status.GRADED), as_text(result)


def test_a_line_that_is_not_run_gets_a_note(grade):
    source = SOLUTION + "prob3()\nprint(prob5())\n"
    line = line_of(source, "prob3()\n")
    assert f"lines {line}, {line + 1}." in grade(source, only=1).notes[0]


@pytest.mark.parametrize("name", ["lab12.py", "lab12.ipynb"])
def test_an_unfinished_function_costs_only_its_problem(grade, name):
    source = SOLUTION[: SOLUTION.index("    t, population")] + "    t =\n"
    result = grade({name: source.encode() if name.endswith(".py") else notebook(source)})
    assert (scores(result), result.status) == ([10, 10, 10, 10, 0], Status.SYNTAX_ERROR)
    assert f"line {source.count(chr(10))}: t =" in result.attention[0]


def test_a_syntax_error_in_the_main_block_costs_nothing(grade):
    result = grade(SOLUTION + 'if __name__ == "__main__":\n    prob5("C:\\Users\\me")\n', only=5)
    assert (result.points, result.status) == (10, Status.SYNTAX_ERROR)


GAUSS_NEWTON = "J: Function, r: Function, x0"


@pytest.mark.parametrize(
    ("problem", "changes", "words"),
    [
        (2, ["def bfgs", "def BFGS"], "BFGS should be named bfgs"),
        (5, ["def prob5", "def problem5"], "problem5 should be named prob5"),
        (4, [GAUSS_NEWTON, "r, J, x0"], "takes (r, J, x0, tol, maxiter), but should take (J, r,"),
        (4, [GAUSS_NEWTON, "model, J, r, x0"], "takes (model, J, r, x0, tol, maxiter), but"),
        (3, ["import time", "import time, tqdm", "in starts", "in tqdm.tqdm(starts)"], "uses tqdm"),
        (
            5,
            ["np.load(filename)", "DATA", "Function =", "DATA = np.load('population.npy')\nF ="],
            "ignores filename",
        ),
    ],
)
def test_a_departure_from_the_starter_file_costs_one_point(grade, problem, changes, words):
    result = grade(edited(*changes), only=problem)
    assert result.points == 9
    assert words in " ".join(as_text(result).split())


def test_another_default_costs_one_point(grade):
    source = edited("rho: float = 0.5", "rho: float = 0.9", source=solution_source("lab12a"))
    result = grade(source, only=1, lab="lab12a")
    assert result.points == 9
    assert "rho=0.9, which should be rho=0.5" in result.problems[0].departures[0]


def test_names_that_cannot_be_told_apart_are_flagged(grade):
    result = grade({"lab12.py": b"def first(a):\n    pass\ndef second(a):\n    pass\n"})
    assert "named newton or bfgs" in result.attention[0]
    assert "first, second" in result.attention[0]


def test_a_crash_after_the_work_is_graded_on_the_work(grade):
    source = edited('ax.set(xlabel="Decades', 'ax.sett(xlabel="Decades')
    assert grade(source, only=5, settings=NO_SEARCH).points == 8


def test_a_wrong_sign_keeps_the_point_for_not_inverting(grade):
    result = grade(edited("x - np.linalg.solve", "x + np.linalg.solve"), only=1, settings=NO_SEARCH)
    assert "solves_without_inverting" not in [check.name for check in failures(result)]


BFGS_END = "return x, bool(np.linalg.norm(gradient, np.inf) < tol), k\n"
UPDATE = "        x = x - z\n"
TEST = "        if np.linalg.norm(z, np.inf) < tol:\n            return x, True, k\n"
LAST_STEP, STEP_NOT_TAKEN = UPDATE + TEST, TEST + UPDATE
MISTAKES = {
    "a threshold in the guard": (
        2,
        ["sy**2 == 0", "sy**2 < 1e-20"],
        9.5,
        ["the zero-curvature guard is too wide"],
    ),
    "a hidden evaluation": (
        1,
        ["D2f(x), gradient)", "D2f(x), Df(x, _by_library=True))"],
        9.5,
        ["evaluates derivatives twice"],
    ),
    "a method left out": (
        3,
        ['        "BFGS": lambda x0: bfgs(Df, x0)[2],\n', ""],
        7,
        ["a method is not run"],
    ),
    "f for its gradient": (
        3,
        ["bfgs(Df, x0)[2]", "bfgs(f, x0)[2]"],
        8.5,
        ["not the Rosenbrock function"],
    ),
    "the last step not taken": (4, [LAST_STEP, STEP_NOT_TAKEN], 9, ["count is one too high"]),
    "three mistakes": (
        2,
        [
            "np.eye(len(x))",
            "np.eye(2)",
            "(gradient, np.inf) >=",
            "(gradient) >=",
            BFGS_END,
            BFGS_END[:-1] + " - 1\n",
        ],
        6.5,
        ["works only for some numbers of variables", "stops on the 2-norm", "count is one too low"],
    ),
    "a flag and a guard": (
        2,
        [BFGS_END, "return x, True, k\n", "sy**2 == 0", "False"],
        9,
        ["reports success after running out", "no working zero-curvature guard"],
    ),
    "no labels and no legend": (
        5,
        [
            'ax.set(xlabel="Decades since 1790", ylabel="Population (millions)")\n    ax.legend()',
            "pass",
        ],
        9,
        ["axis labels missing and legend missing"],
    ),
    "other processes": (
        3,
        [AXES, "    import multiprocessing\n    multiprocessing.Pool(2)\n"],
        0,
        ["starts another process"],
    ),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_each_mistake_gets_its_own_true_finding(grade, name):
    problem, changes, points, causes = MISTAKES[name]
    result = grade(edited(*changes), only=problem, settings=NO_SEARCH)
    assert (result.points, [c.cause for c in result.checks if c.cause]) == (points, causes)


@pytest.mark.parametrize(
    ("lab", "problem", "changes", "words"),
    [
        (
            "lab12a",
            3,
            ["new_slope < 0", "new_slope > 0"],
            "a step that meets both conditions exists",
        ),
        ("lab12b", 1, ["abs(v @ y) <=", "v @ y <="], "skips an update that it should make"),
        ("lab12b", 5, ["not ratio >= 0.25", "ratio < 0.25"], "with the ratio nan"),
        (
            "lab12b",
            5,
            ["Df(x + p) - g", "Df(x + 2 * p) - Df(x + p)"],
            "measured at the wrong points",
        ),
        ("lab12c", 5, ["beta - previous", "beta - beta"], "It stops after 1 update"),
    ],
)
def test_the_follow_on_labs_say_what_is_wrong(grade, lab, problem, changes, words):
    source = edited(*changes, source=solution_source(lab))
    (first, *_) = failures(grade(source, only=problem, lab=lab, settings=NO_SEARCH))
    assert words in f"{first.message} {first.cause}"


@pytest.mark.parametrize(
    ("lab", "problem", "changes"),
    [
        ("lab12a", 1, ["c1 * alpha * slope", "c1 * slope"]),
        ("lab12a", 3, ["abs(new_slope) <= -c2 * slope", "new_slope >= c2 * slope"]),
        ("lab12b", 5, ["p @ B @ p / 2", "p @ B @ p"]),
        ("lab12b", 4, ["length**3", "length * 3"]),
        ("lab12c", 1, ["below**2", "below * 2"]),
    ],
)
def test_a_wrong_formula_fails_a_public_check(grade, lab, problem, changes):
    source = edited(*changes, source=solution_source(lab))
    assert failures(grade(source, only=problem, lab=lab, settings=NO_SEARCH))[0].public


def test_a_loop_that_ends_early_does_not_hide_a_wrong_second_update(grade):
    wrong = edited(
        "slope / np.sqrt(variance)", "np.sqrt(variance)", source=solution_source("lab12c")
    )
    head, _, irls = wrong.partition("def irls")
    both = f"{head}def irls{edited('maxiter + 1', 'maxiter', source=irls)}"
    failed = {
        check.name for check in failures(grade(both, only=5, lab="lab12c", settings=NO_SEARCH))
    }
    assert {"fits_probit", "reports_running_out"} <= failed


def test_a_solver_that_is_given_a_line_search_can_be_searched_for_slips(grade):
    source = edited("update(H, s, g -", "update(H, p, g -", source=solution_source("lab12b"))
    result = grade(source, only=2, lab="lab12b")
    assert result.status.value == "graded"
    lines = [place.line for place in result.problems[0].findings[0].places]
    assert line_of(source, "update(H, p, g -") in lines
