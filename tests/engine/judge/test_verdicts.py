"""The solution and a student's file are run alike, and compared by the size of the answer."""

import pytest
from support import NO_SEARCH, edited, line_of, write_files

from autograder.engine.lab.catalog import load_lab
from autograder.engine.settings import Settings
from autograder.packaging.verification import easy_checks

NUMPY = "import numpy as np\n"
BISECT = """def bisect(f, a, b, tol=1e-6):
    k = 0
    while b - a > tol:
        m, k = (a + b) / 2, k + 1
        a, b = (m, b) if f(a) * f(m) > 0 else (a, m)
    return (a + b) / 2, k
"""


@pytest.mark.parametrize(
    ("body", "arguments"),
    [
        ("return (x / np.float32(3)).sum()", "np.array([0.1, 0.7], dtype=np.float32)"),
        ("return {k + 1: v for k, v in x.items()}", "{1: 2.5, 3: 4.5}"),
        ("return np.random.rand(x).sum()", "5"),
    ],
    ids=["float32", "integer keys", "the global generator"],
)
def test_a_copy_of_the_solution_earns_every_point(lab_of, marked, body, arguments):
    source = f"{NUMPY}def f(x):\n    {body}\n"
    spec = lab_of(source, f"problem('F', 'f').agrees('A.', {arguments})")
    assert marked(spec, source).points == 10


@pytest.mark.parametrize(
    ("solution", "student", "option", "passes"),
    [
        ("6.6e-34 * x", "0", "", False),
        ("6.6e-34 * x", "6.7e-34 * x", "", False),
        ("6.6e-34 * x", "x * 3.3e-34 * 2", "", True),
        ("np.sin(x) ** 2 + np.cos(x) ** 2 - 1 + (0.1 + 0.2 - 0.3)", "0", "", True),
        ("next(2.0**-k for k in range(99) if x + 2.0**-k / 2 <= x)", "0", "", False),
        ("1e-4 * x", "0", ", within=1e-3", True),
    ],
)
def test_an_answer_is_compared_by_its_own_size(lab_of, marked, solution, student, option, passes):
    source = f"{NUMPY}def f(x):\n    return {{}}\n".format
    spec = lab_of(source(solution), f"problem('F', 'f').agrees('A.', 1.7{option})")
    assert marked(spec, source(student)).checks[0].passed == passes


@pytest.mark.parametrize("tol", [", 1e-4", ", tol=1e-4", ""])
def test_a_solvers_tol_is_found_however_it_is_passed(lab_of, marked, tol):
    public = f"problem('B', 'bisect').agrees('A.', lambda x: x * x - 2, 0, 3{tol})"
    one_step_more = edited("b - a > tol", "b - a > tol / 2", source=BISECT)
    assert marked(lab_of(BISECT, public), one_step_more).points == 10


def test_a_coarse_tol_does_not_let_zero_pass(lab_of, marked):
    public = "problem('B', 'bisect').agrees('A.', lambda x: x * x - 0.5, 0, 3, tol=0.1)"
    assert marked(lab_of(BISECT, public), "def bisect(f, a, b, tol): return 0, 5").points == 0


def test_a_rank_is_no_count_of_steps(lab_of, marked):
    source = f"""{NUMPY}def rank(A, tol=1e-8):
    sizes = np.linalg.svd(A)[1]
    return sizes[0], int((sizes > tol).sum())
"""
    spec = lab_of(source, "problem('R', 'rank').agrees('A.', np.diag([3.5, 1e-6, 0]))")
    assert not marked(spec, edited(".sum())", ".sum()) + 1", source=source)).checks[0].passed


def test_a_lent_function_changes_its_arguments_as_the_real_one_does(lab_of, marked):
    source = f"""{NUMPY}def scale(x):
    x /= np.linalg.norm(x)
    return x
def first(x):
    y = np.array(x, dtype=float)
    scale(y)
    return y[0]
"""
    public = """problem('S', 'scale').agrees('A.', np.array([1.5, 2.5]))
problem('F', 'first').agrees('A.', [3.5, 1.2])"""
    wrong = edited("x /= np.linalg.norm(x)", "x /= np.sum(x) ** 3", source=source)
    assert marked(lab_of(source, public), wrong).problems[1].points == 10


def test_grade_stops_if_the_solution_fails_its_own_lab(lab_of, tmp_path, newton_lab):
    public = "p = problem('B', 'bisect')\n@p.check\ndef hard(run): raise Failure('Never.')"
    work = write_files(tmp_path / "class", {"a.py": BISECT})
    output = newton_lab("grade", work, "--lab", lab_of(BISECT, public), fails=True)
    assert "It fails 1.1, hard. Never." in output
    assert not (tmp_path / "build/grades/grades.csv").exists()


def test_dist_warns_of_checks_that_a_lazy_answer_passes(lab_of):
    public = """p = problem('C', 'cube')
for title, x in (('Zero.', 0), ('One.', 1), ('Again.', 1.0), ('Two.', 2)):
    p.agrees(title, x)
"""
    lab = load_lab(lab_of("def cube(x): return x**3", public.replace("('Zero.', 0), ", "")))
    constant, unchanged = easy_checks(lab, Settings())
    assert "the same answer passes 1.1 (One.), 1.2 (Again.)" in constant
    assert "argument 1 unchanged passes 1.1 (One.), 1.2 (Again.)" in unchanged
    lab = load_lab(lab_of("def cube(x): return x**3", public, name="other"))
    assert "`return 0` passes 1.1 (Zero.)" in next(easy_checks(lab, Settings()))


SMOOTH = f"""{NUMPY}def smooth(u, steps):
    if steps < 0:
        raise ValueError("steps")
    u = np.array(u, dtype=float)
    size = len(u)
    for _ in range(steps):
        old = u.copy()
        for j in range(1, size - 1):
            u[j] = old[j] + 0.3 * (old[j - 1] - 2 * old[j] + old[j + 1])
    return u
"""
SMOOTHS = """p = problem('S', 'smooth')
p.agrees('A.', [0.3, 1.7, 2.9, 0.4, 1.1], 3)
p.agrees('B.', [1.3, 0.2, 2.3, 0.9], 2)
p.raises('C.', ValueError, [1.0, 2.0], -1)
"""
REQUIRE = "def require(ok):\n    if not ok:\n        raise ValueError\ndef smooth"
GUARD = '    if steps < 0:\n        raise ValueError("steps")'


@pytest.mark.parametrize(
    ("changes", "faulty"),
    [
        (("u.copy()", "u"), "old = u"),
        (("def smooth", REQUIRE, GUARD, "    require(steps > -5)"), "require(steps"),
    ],
    ids=["an alias", "a test that is handed to a helper"],
)
def test_the_fault_is_given_its_own_line(lab_of, marked, changes, faulty):
    source = edited(*changes, source=SMOOTH)
    (finding,) = marked(lab_of(SMOOTH, SMOOTHS), source).problems[0].findings
    assert finding.places[0].line == line_of(source, faulty)


def test_a_crash_on_a_shape_shows_where_the_size_was_set(lab_of, grade):
    source = edited("len(u)", "len(u) + 1", "u.copy()", "u + np.zeros(size)", source=SMOOTH)
    files, spec = {"my_lab.py": source.encode()}, lab_of(SMOOTH, SMOOTHS)
    (finding,) = grade(files, lab=spec, settings=NO_SEARCH).problems[0].findings
    assert line_of(source, "size =") in [place.line for place in finding.places]
