"""A lab in a folder of the instructor's own."""

import ast
import sys
import zipfile
from pathlib import Path

import pytest
import typst
from click.testing import CliRunner
from support import edited, read_grades, run, run_on_gradescope, run_on_otter, write_files

from autograder.cli import main
from autograder.course.settings_file import load_settings
from autograder.engine.errors import UsageError
from autograder.engine.grading import Grader
from autograder.engine.lab.catalog import load_lab
from autograder.engine.result import Status
from autograder.engine.settings import Settings
from autograder.packaging import zips
from autograder.packaging.handout import handout_pdf, handout_source
from autograder.packaging.rubric import as_markdown
from autograder.packaging.scaffold import new_lab
from autograder.packaging.starter import stub_source
from autograder.packaging.verification import require_a_sound_solution

TRAPEZOID = """import numpy as np
def area(f, a, b, n):
    if n < 1:
        raise ValueError("n")
    h = (b - a) / n
    total = (f(a) + f(b)) / 2
    for i in range(1, n):
        total += f(a + i * h)
    return h * total
"""
AREA = """p = problem("Area", "area")
p.agrees("A square.", lambda x: x**2, 1, 3, n=4)
p.agrees("A sine.", math.sin, 0, 2, n=2000, tol=1e-12)
p.agrees("A power.", functools.partial(np.power, 2.0), 0, 1, 3)
p.raises("No intervals.", ValueError, np.sin, 0, 1, n=0)
"""
JACOBI = """import numpy as np
def jacobi(A, b, x0, tol=1e-6, maxiter=50):
    x, d = np.array(x0, dtype=float), np.diag(A)
    for k in range(1, maxiter + 1):
        step = (b - A @ x) / d
        x = x + step
        if np.abs(step).max() < tol:
            return x, True, k
    return x, False, maxiter
"""
ITERATES = """p = problem("Jacobi", "jacobi")
p.iterates(np.array([[4.0, 1, 1], [2, 5, 1], [1, 1, 3]]), np.array([1.0, 2, 3]), [4, 5, 6])
"""
SECANT = """def secant(f, x0, x1, tol=1e-8, maxiter=20):
    for k in range(1, maxiter + 1):
        x0, x1 = x1, x1 - f(x1) * (x1 - x0) / (f(x1) - f(x0))
        if abs(x1 - x0) < tol:
            return x1, True, k
    return x1, False, maxiter
"""


@pytest.fixture
def lab_of(lab_of):
    def make(solution=TRAPEZOID, public=AREA, name="my-lab", **others):
        return lab_of(solution, public, name, **others)

    return make


def failed(result):
    return [check.name for check in result.checks if not check.passed]


@pytest.mark.parametrize("extends", ["", "lab12"])
def test_a_new_lab_works_at_once_on_every_route(tmp_path, marked, extends):
    new_lab(tmp_path / "mine", extends)
    spec = str(tmp_path / "mine")
    settings, lab = load_settings(lab=spec), load_lab(spec)
    assert settings.seed != Settings().seed
    assert not [line for line in zips.build_all(spec, settings, tmp_path) if "Warning" in line]
    slip = "(2 + h)" if extends else "A[0, 0] + mean"
    source = edited(slip.replace("+", "*" if extends else "-"), slip, source=lab.solution)
    expected = marked(spec, source)
    assert (expected.points, expected.max_points) == ((56, 60) if extends else (26, 30))
    assert slip in expected.problems[-1].findings[0].sources[0]
    document, _ = run_on_gradescope(
        tmp_path / "mine-gradescope.zip", tmp_path / "g", {"mine.py": source}
    )
    otter = run_on_otter(tmp_path / "mine-otter.zip", tmp_path / "o", "mine.py", source)
    assert document["score"] == expected.points
    assert sum(test.get("score", 0) for test in otter.values()) == pytest.approx(expected.points)
    with pytest.raises(UsageError, match="is there already"):
        new_lab(tmp_path / "mine")


def test_no_private_file_reaches_the_student_zip(tmp_path, lab_of):
    marker = "PRIVATE_7a1"
    solution = (
        f"def {marker}_first(): return 1\nimport numpy as np\n\n"
        f"# {marker}\ndef second(): return '{marker}'\n"
        f"LIMIT = '{marker}'\nthird = lambda: '{marker}'\n"
        + edited("n):\n    if", f"n):  # {marker}\n    # {marker}\n    if", source=TRAPEZOID)
        + f"if __name__ == '__main__':\n    print('{marker}')\n"
    )
    private = ["notes.md", "old/solution.py", "other.py", "cases/x.toml", "figures/unused.png"]
    spec = lab_of(
        solution,
        "lab(helpers=['shapes.py'])\nimport shapes\n" + AREA,
        **dict.fromkeys(private, f"# {marker}"),
        **{
            "hidden.py": f"from public import *\np.agrees('{marker}', np.exp, 0, 0.987654, n=2)",
            "handout.md": f"# Mine\n<!-- {marker} -->\nText",
            "shapes.py": "OPEN = 1",
            "data/table.csv": "1,2",
        },
    )
    write_files(tmp_path, {"settings.toml": f"seed = 987654 # {marker}"})
    list(zips.build_all(spec, load_settings(lab=spec), tmp_path))
    archive = zipfile.ZipFile(tmp_path / "my_lab-student.zip")
    files = {name: archive.read(name) for name in archive.namelist()}
    files |= zips.student_files(load_lab(spec), Settings(), pdf=False)
    secrets = (marker.lower().encode(), b"987654")
    assert not [name for name, data in files.items() for s in secrets if s in data.lower()]
    assert files["data/table.csv"] == b"1,2"
    assert files["my_lab.py"].startswith(
        b"import numpy as np\n\n\ndef area(f, a, b, n):\n    raise"
    )
    assert b"Rules for every solver" not in files["my_lab.md"]


def test_the_starter_keeps_what_is_given_or_needed(lab_of):
    solution = (
        "import math\ndef helper(): pass\nSIZE = 4\n# given\ndef grid(n):\n    return n\n"
        "@functools.cache\ndef area(f, a, b, n=SIZE): return math.pi\n"
    ).replace("import math", "import functools, math")
    stub = stub_source(load_lab(lab_of(solution, "problem('A', 'area').agrees('T', 1, 2, 3)")))
    assert [ast.unparse(node).split("\n")[-1].strip() for node in ast.parse(stub).body] == [
        "import functools, math",
        "SIZE = 4",
        "return n",
        "raise NotImplementedError('Problem 1 Incomplete')",
    ]


@pytest.mark.parametrize(
    ("changes", "points", "words"),
    [
        (
            (
                "for i in range(1, n):\n        total +=",
                "i = np.arange(1, n)\n    total += sum(",
                "i * h)",
                "i * h))",
            ),
            10,
            "",
        ),
        (("return h * total", "return [np.float64(h * total)]"), 10, ""),
        (("range(1, n)", "range(n)"), 6, "range(n)"),
        (("return h * total", "h * total"), 6, "is None"),
        (("return h * total", "return str(total)"), 6, "to be one number"),
        (('raise ValueError("n")', "return 0"), 7.5, "should raise ValueError"),
        (("f(a) + f(b)", "f(a, b)"), 6, "argument"),
        (("if n < 1", "if True"), 6, "ValueError: n"),
    ],
)
def test_agrees_marks_in_proportion(lab_of, marked, changes, points, words):
    result = marked(lab_of(), edited(*changes, source=TRAPEZOID))
    assert result.status is Status.GRADED
    assert result.points == points
    assert len(result.problems[0].findings) == (points < 10)
    assert words in str(result.problems[0].findings)


def test_a_failed_call_can_be_pasted(lab_of, marked, tmp_path):
    source = TRAPEZOID.replace("h * total", "-1.0")
    write_files(tmp_path, {"my_lab.py": source})
    for n, line in enumerate(AREA.split("\n")[1:4]):
        spec = lab_of(public=f"p = problem('Area', 'area')\n{line}", name=f"{n}/my_lab")
        script = marked(spec, source).problems[0].findings[0].script
        assert run([sys.executable, "-c", script], cwd=tmp_path).stdout == "-1.0\n"


@pytest.mark.parametrize(
    ("value", "wrong", "words"),
    [
        ("(np.arange(3.0), True, 'ok')", "([0, 1, 5], True, 'ok')", "result[0][2] to be 2.0"),
        ("(1.0, True)", "(1.0, False)", "result[1] to be True"),
        ("(1.0, 2.0)", "1.0", "to be 2 values"),
        ("np.eye(2)", "np.ones(4)", "an array of shape (2, 2)"),
        ("{'a': 1 + 2j}", "{'a': 1 - 2j}", "result['a'] to be 1+2j"),
        ("[np.inf, np.nan, 1]", "[np.inf, 0, 1]", "result[1] to be nan"),
    ],
)
def test_any_plain_result_can_be_compared(lab_of, marked, value, wrong, words):
    source = "import numpy as np\ndef f(): return {}".format
    spec = lab_of(source(value), "problem('F', 'f').agrees('Is right.')")
    assert marked(spec, source(value)).points == 10
    assert words in marked(spec, source(wrong)).checks[0].message


@pytest.mark.parametrize(
    ("changes", "checks"),
    [
        ((), []),
        (
            (
                "x = x + step\n",
                "",
                "            return x, True, k\n",
                "    return x, True, k - 1\n        x = x + step\n",
            ),
            None,
        ),
        (("np.abs(step).max()", "np.abs(b - A @ x).sum()"), ["stops_by_the_rule"]),
        (("np.abs(step).max()", "np.linalg.norm(step)"), ["stops_by_the_rule"]),
        (("True, k", "True, k + 1"), ["counts_its_updates"]),
        (("False, maxiter", "True, maxiter"), ["reports_running_out"]),
        (("True, k", "k < maxiter, k"), ["sets_the_flag"]),
        (("maxiter + 1", "maxiter"), ["reports_running_out"]),
        (("True, k", "k, True", "False, maxiter", "maxiter, False"), ["returns_three_values"]),
        (("maxiter + 1", "1000", "False, maxiter", "False, k"), ["reports_running_out"]),
        (("/ d", "/ d.max()"), ["takes_the_right_steps", "stops_by_the_rule"]),
    ],
)
def test_the_ready_checks_charge_each_fault_once(lab_of, marked, changes, checks):
    if checks is None:  # It tests the residual's step at each point before it moves from it.
        head, _, _ = JACOBI.partition("    for k")
        loop = """    for k in range(maxiter + 1):
        step = (b - A @ x) / d
        if np.abs(step).max() < tol or k == maxiter:
            return x, bool(np.abs(step).max() < tol), k
        x = x + step
"""
        source, checks = head + loop, []
    else:
        source = edited(*changes, source=JACOBI)
    result = marked(lab_of(JACOBI, ITERATES), source)
    assert failed(result) == checks
    assert len(result.problems[0].findings) == bool(checks)


def test_the_ready_checks_suit_a_method_in_one_variable(lab_of, marked):
    spec = lab_of(SECANT, "problem('S', 'secant').iterates(lambda x: x**3 - 2, 3.0, 2.5)")
    assert load_lab(spec).rules == "iterating.md"
    assert marked(spec, SECANT).points == 10
    assert marked(spec, SECANT.replace("x1 - f(x1)", "x1 + f(x1)")).points == 6
    exact = "def secant(f, x0, x1, tol, maxiter): return 2 ** (1 / 3), True, 3"
    assert "takes_the_right_steps" in failed(marked(spec, exact))
    assert marked(spec, "def secant(f, x0, x1, tol, maxiter): return 1.26, True, 3").points == 0


@pytest.mark.parametrize(
    ("public", "words"),
    [
        ("p.agrees('T', lambda x: x + y, 0, 1, n=2)", r"public.py, line 5: NameError"),
        ("p.agrees('T', np.sin, 0, 1, n=0)", r"solution.py, line 4 \(called from .*line 5\)"),
        ("p.agrees('T', np.sin, 0, 1, m=2)", "line 5: area has no parameter m"),
        ("p.agrees('T' np.sin)", "line 5: SyntaxError"),
        ("p.iterates(np.sin, 0, 1, 2)", "line 5: `iterates` sets tol and maxiter"),
        ("problem('B', 'other')", "solution.py has no `def other`"),
        ("lab(helpers=['solution.py'])", "cannot be a helper"),
        ("p.agrees('T', abs, 0, 1, 2); p.agrees('T', abs, 1, 2, 2)", "line 5: .* two checks"),
        ("", "has no public checks"),
    ],
)
def test_an_authors_mistake_names_its_line(lab_of, launcher, public, words):
    with pytest.raises(UsageError, match=words):
        lab = load_lab(lab_of(public=f"p = problem('A', 'area')\n{public}"))
        require_a_sound_solution(Grader(lab, Settings(), launcher), "Nothing was graded")


def test_a_broken_test_function_is_not_charged_to_the_student(lab_of, marked):
    public = """p = problem("A", "area")
@p.check
def integrates(run):
    run.call("area", lambda x: {}, 1, 2, n=2)
"""
    result = marked(lab_of(public=public.format("x[0]")), TRAPEZOID)
    assert result.status is Status.GRADER_ERROR
    assert "public.py, line 7: TypeError" in result.attention[0]
    sound = lab_of(public=public.format("1 / x"), name="sound")
    result = marked(sound, TRAPEZOID.replace("f(a)", "f(0)"))
    assert (result.status, failed(result)) == (Status.GRADED, ["integrates"])


@pytest.mark.parametrize(
    ("extra", "files", "words"),
    [
        (
            "@p.check\ndef hard(run): raise Failure('No.')",
            {},
            r"solution earns 8, not 10\.\nIt fails 1.5, hard",
        ),
        ("@p.check\ndef easy(run): pass", {}, r"stub earns 2, not 0\.\nIt passes 1.5, easy"),
        ("import shapes", {"shapes.py": ""}, r"(?s)No module named 'shapes'.*lab\(helpers="),
        (
            "",
            {"hidden.py": "open('key.txt')", "key.txt": ""},
            "(?s)hidden.py, line 1.*hidden_data/",
        ),
        ("import solution", {}, "No module named 'solution'"),
    ],
)
def test_dist_refuses_a_lab_that_would_fail_students(lab_of, tmp_path, extra, files, words):
    with pytest.raises(UsageError, match=words):
        list(zips.build_all(lab_of(public=AREA + extra, **files), Settings(), tmp_path / "dist"))
    assert not (tmp_path / "dist").exists()


def test_the_audit_shows_what_the_checks_would_pass(lab_of):
    spec = lab_of(public="problem('A', 'area').agrees('From zero.', np.sin, 0, 1, n=4)")
    done = CliRunner().invoke(main, ["audit", "--lab", spec, "--jobs", "1"])
    assert done.exit_code == 1
    assert "solution.py, line 5\n-    h = (b - a) / n\n+    h = (b + a) / n" in done.stdout


def test_data_and_seeded_inputs_work_and_a_changed_lab_is_graded_again(
    lab_of, tmp_path, newton_lab
):
    solution = "import numpy as np\ndef total(name, k):\n    return k * np.loadtxt(name).sum()\n"
    hidden = """from public import p
@p.check
def at_random(run):
    p.compare(run, "data/x.txt", run.rng("k").random())
"""
    public = "p = problem('T', 'total')\np.agrees('Adds.', 'data/x.txt', 1)"
    spec = lab_of(solution, public, **{"data/x.txt": "1 2", "hidden.py": hidden})
    work = write_files(tmp_path / "class", {"a.py": solution, "b.py": solution.replace("k * ", "")})
    command = ["grade", work, "--lab", spec]
    assert "Graded 2" in newton_lab(*command)
    totals = [row["total"] for row in read_grades(tmp_path / "build/grades").values()]
    assert totals == ["10", "6"]
    assert "Graded 0" in newton_lab(*command)
    write_files(tmp_path / "my-lab", {"data/x.txt": "1 3"})
    assert "Graded 2" in newton_lab(*command)


def test_a_fault_in_one_problem_costs_nothing_in_the_next(lab_of, marked):
    solution = TRAPEZOID + "def mean(f, b):\n    return area(lambda x: f(x) ** 2, 0, b, n=4) / b\n"
    public = "q = problem('Mean', 'mean')\nq.agrees('A.', np.exp, 2)\nq.agrees('B.', np.cos, 3)"
    spec = lab_of(solution, AREA + public)
    broken = solution.replace("if n < 1:", "if n < 1").replace("h * total", "total ** 0.3")
    marks = [
        marked(spec, source).problems[1].points
        for source in (broken, broken.replace(") / b", ") * b"), broken.replace("** 2", "** 5"))
    ]
    assert marks[:2] == [10, 6]
    assert marks[2] <= 6


def test_sound_solvers_agree_though_they_stop_a_step_apart(lab_of, marked):
    spec = lab_of(SECANT, "problem('S', 'secant').agrees('R.', lambda x: x**3 - 2, 3, 2, tol=1e-6)")
    assert marked(spec, SECANT.replace("True, k", "True, k + 1")).points == 10
    assert failed(marked(spec, SECANT.replace("True, k", "True, k + 2"))) == ["r"]
    exact = "problem('S', 'secant').agrees('R.', lambda x: x**3 - 2, 3, 2, within=1e-6)"
    assert failed(marked(lab_of(SECANT, exact, "b"), SECANT.replace("True, k", "True, k + 1")))


def test_a_fault_costs_once_however_the_next_problem_calls_the_function(lab_of, marked):
    def mean(body):
        return f"def mean(f, b):\n    {body}\n"

    public = "q = problem('Mean', 'mean')\nq.agrees('A.', np.exp, 2)\nq.agrees('B.', np.cos, 3)"
    spec = lab_of(TRAPEZOID + mean("return area(f, 0, b, 4) / b"), AREA + public)
    hopeless = TRAPEZOID.replace("h * total", "total ** 0.3 - n")
    spare = mean("area(f, 0, b, 5)\n    return area(f, 0, b, 4) / b")
    assert marked(spec, hopeless + spare).problems[1].points == 10

    halves = mean("return (area(f, 0, b / 2, 2) + area(f, b / 2, b, 2)) / b")
    _, second = marked(spec, TRAPEZOID.replace("f(b)) / 2", "f(b)) * 2") + halves).problems
    (finding,) = second.findings
    assert (second.points, finding.cost) == (10, 0)
    assert "your area" in marked(spec, hopeless + halves).problems[1].findings[0].hint


@pytest.mark.parametrize(
    ("answer", "points"),
    [
        ("t, Y.T", 8),
        ("Y, t", 8),
        ("t[1:], Y[1:]", 8),
        ("Y", 8),
        ("t, np.cos(Y0) + 7", 6),
        ("t**3 + 9, np.cos(Y) + 7", 6),
    ],
)
def test_sound_work_with_a_bad_return_keeps_most_of_its_points(lab_of, marked, answer, points):
    source = """import numpy as np
def orbit(y):
    t = np.linspace(0, 1, 5) * y[0]
    Y, Y0 = np.outer(np.exp(t), y), np.ones((5, 2))
    return {}
""".format
    public = "p = problem('O', 'orbit')\np.agrees('A.', [1.0, 2.0])\np.agrees('B.', [3.0, 1.0])"
    assert marked(lab_of(source("t, Y"), public), source(answer)).points == points


@pytest.mark.parametrize(
    ("line", "points"),
    [("return 2a + 3np.log2(b)", 8), ("return 2*a + 3*np.log(b)", 6), ("return ?a ?? b ?", 0)],
)
def test_slips_in_a_short_formula_are_told_once_and_truly(lab_of, marked, line, points):
    source = "import numpy as np\ndef f(a, b):\n    {}\n".format
    public = "p = problem('F', 'f')\np.agrees('A.', 1, 3)\np.agrees('B.', 4, 5)"
    result = marked(lab_of(source("return 2*a + 3*np.log2(b)"), public), source(line))
    (finding,) = result.problems[0].findings
    assert (result.points, finding.places[0].line) == (points, 3)


LU = """import numpy as np
def order(a):
    return np.argsort(a), [float(min(a))]
def ranked(a):
    p, least = order(a)
    return [a[i] for i in p] + least
"""
ORDERS = """for name in ("order", "ranked"):
    p = problem(name, name)
    p.agrees("A.", np.array([3.0, 1, 2]))
    p.agrees("B.", np.array([5.0, 7, 4, 6]))
"""


def test_what_is_lent_has_the_solutions_types_whichever_problems_are_checked(lab_of, grade):
    spec = lab_of(LU, ORDERS)
    source = {"my_lab.py": LU.replace("np.argsort(a), [float(min(a))]", "None").encode()}
    assert grade(source, lab=spec).problems[1].points == 10
    assert grade(source, lab=spec, only=2).points == 10


def test_a_crash_on_what_was_lent_is_not_told_in_place_of_the_fault(lab_of, marked):
    own_way = edited(
        *("np.argsort(a), [float(min(a))]", "{'p': np.argsort(a), 'least': [min(a)]}"),
        *("p, least = order(a)", "p, least = order(a).values()"),
        *("return [a[i] for i in p] + least", "print([a[i] for i in p] + least)"),
        source=LU,
    )
    _, second = marked(lab_of(LU, ORDERS), own_way).problems
    assert (second.points, second.findings[0].cause) == (6, "returns nothing")


@pytest.mark.parametrize(
    ("body", "points"),
    [("return np.loadtxt(f).mean() * (b - a)", 2.3), ("raise KeyError(f(a) + b)", 0), ("1 / 0", 0)],
)
def test_a_short_attempt_that_crashes_earns_a_little(lab_of, marked, body, points):
    source = f"import numpy as np\ndef area(f, a, b, n):\n    {body}"
    assert marked(lab_of(public=AREA.partition("p.raises")[0]), source).points == points


def test_an_authors_check_may_assert_and_pass_any_function(lab_of, marked):
    public = """p = problem("A", "area")
@p.check
def is_near(run):
    assert abs(run.call("area", math.cos, 0, 1, 50).value - math.sin(1)) < 1e-3, "Too far off."
"""
    spec = lab_of(public=public)
    whole = "def area(f, a, b, n): return np.mean(f(np.linspace(a, b, 2 * n + 1)[1::2])) * (b - a)"
    assert marked(spec, f"import numpy as np\n{whole}").points == 10
    wrong = marked(spec, "def area(f, a, b, n): return 0")
    assert (wrong.status, wrong.checks[0].message) == (Status.GRADED, "Too far off.")
    broken = marked(spec, "def area(f, a, b, n): pass")
    assert broken.status is Status.GRADER_ERROR
    assert "public.py, line 7: TypeError" in broken.attention[0]


def test_the_starter_never_leans_on_what_students_do_not_get(lab_of, tmp_path):
    given = "G = 9.8\n# given\ndef fall(t): return G * t\n"
    with pytest.raises(UsageError, match="line 1: .* uses G"):
        stub_source(load_lab(lab_of(given + TRAPEZOID)))
    solution = "from widths import width\n" + TRAPEZOID.replace("(b - a)", "width(a, b)")
    helper = {"widths.py": "def width(a, b): return b - a"}
    with pytest.raises(UsageError, match="line 1: students do not get widths.py"):
        stub_source(load_lab(lab_of(solution, name="private", **helper)))
    spec = lab_of(solution, "lab(helpers=['widths.py'])\n" + AREA, "shared", **helper)
    list(zips.build_all(spec, Settings(), tmp_path))
    assert "widths.py" in zipfile.ZipFile(tmp_path / "shared-student.zip").namelist()


def test_an_extensions_handout_names_its_own_files(tmp_path):
    new_lab(tmp_path / "mine", "lab12")
    text = handout_source(load_lab(str(tmp_path / "mine")), Settings())
    assert "`mine.ipynb`" in text and "lab12.py" not in text


def test_latex_as_instructors_write_it_reaches_the_pdf(monkeypatch):
    sources, compile = [], typst.compile

    def keep(path, **options):
        sources.append(Path(path).read_text())
        return compile(path, **options)

    monkeypatch.setattr(typst, "compile", keep)
    tableau = r"$$\begin{array}{|c|cc} 0 \\ 7 & 8 \\ \hline & 5 & 6 \end{array}$$"
    bare = r"\begin{align} 41 &= 42 \end{align} \textbf{stout}"
    assert handout_pdf(f"{tableau}\n\n{bare} {as_markdown('on [0, 1]')}", {}).startswith(b"%PDF")
    text = " ".join(sources[0].split())
    assert """(vline: (1,), hline: (2,)), 0, "", ""; 7, 8, ""; "", 5, 6)""" in text
    assert all(words in text for words in ("41 & = 42", "#strong[stout]", r"on \[0, 1\]"))
