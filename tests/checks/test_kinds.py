"""Each kind of ready check passes unlike correct work, and marks wrong work at its line."""

import numpy as np
import pytest
from support import NO_SEARCH, edited, line_of, student_folder

from autograder.engine.errors import UsageError
from autograder.engine.lab.catalog import load_lab
from autograder.engine.settings import Settings
from autograder.packaging.handout import handout_source
from autograder.packaging.starter import stub_source

NUMPY = "import numpy as np\n"
QR = f"""{NUMPY}def qr(A):
    Q = np.array(A, dtype=float)
    R = np.zeros((Q.shape[1],) * 2)
    for i in range(len(R)):
        R[i, i] = np.linalg.norm(Q[:, i])
        Q[:, i] /= R[i, i]
        for j in range(i + 1, len(R)):
            R[i, j] = Q[:, i] @ Q[:, j]
            Q[:, j] -= R[i, j] * Q[:, i]
    return Q, R

def volume(A):
    return abs(np.prod(np.diag(qr(A)[1])))
"""
FACTORS = """A = np.array([[1.0, 2, 0], [3, -1, 1], [0.5, 1, 4], [2, 2, -1]])
key = lambda QR: {"Q'Q": QR[0].T @ QR[0], "QR": QR[0] @ QR[1], "below": np.tril(QR[1], -1)}
p = problem('QR', 'qr', forbid=%s, keeps_arguments=True)
p.agrees('Tall.', A, key=key)
p.agrees('Square.', A[1:], key=key)
v = problem('Volume', 'volume', forbid=['np.linalg.qr', 'numpy.linalg.det'])
v.agrees('Tall.', A)
"""
BANS = "['numpy.linalg.qr', 'scipy.linalg', 'sorted', 'list.sort', 'numpy.hypot']"


def with_qr(body, head=""):
    return f"{head}\n{QR}\ndef qr(A):\n    {body}\n"


def only_finding(result, problem=0):
    (finding,) = result.problems[problem].findings
    return finding


@pytest.mark.parametrize(
    ("head", "body", "name"),
    [
        ("", "return np.linalg.qr(A)", "numpy.linalg.qr"),
        ("from numpy.linalg import qr as fast", "return next(map(fast, [A]))", "numpy.linalg.qr"),
        ("import scipy.linalg as la", "return la.qr(A, mode='economic')", "scipy.linalg.qr"),
        ("def helper(A): return sorted([A])", "return helper(A)", "sorted"),
        ("", "[].sort()", "list.sort"),
        ("", "return np.hypot(1, 2)", "numpy.hypot"),
    ],
)
def test_a_forbidden_call_earns_nothing_and_costs_no_other_problem(
    lab_of, marked, head, body, name
):
    source = with_qr(body, head)
    result = marked(lab_of(QR, FACTORS % BANS), source)
    finding = only_finding(result)
    assert [problem.points for problem in result.problems] == [0, 10]
    assert (f"It calls {name}," in finding.message, finding.cost) == (True, 10)
    assert finding.places[0].line == line_of(source, "sorted" if name == "sorted" else body)


def test_calls_inside_a_library_or_in_a_students_own_tests_do_not_count(lab_of, marked):
    inside = "np.linalg.cond(A), np.random.default_rng().multivariate_normal([0, 0], np.eye(2))"
    source = edited("    return Q, R", f"    {inside}\n    return Q, R", source=QR)
    source += "check = np.linalg.qr(np.eye(2))\ndef test(): return np.linalg.qr(np.eye(2))\n"
    assert marked(lab_of(QR, FACTORS % "['np.linalg.svd', 'np.linalg.qr']"), source).points == 20


@pytest.mark.parametrize(
    ("changes", "points"),
    [((), 7), (("Q[:, j] -=", "Q[:, j] +="), 3), (("Q = np.array", "Q = np.aray"), 5)],
)
def test_a_ban_may_cost_a_share_beside_other_faults(lab_of, marked, changes, points):
    solution = edited("np.linalg.norm(Q[:, i])", "(Q[:, i] @ Q[:, i]) ** 0.5", source=QR)
    spec = lab_of(solution, FACTORS % "{'numpy.linalg.norm': 0.3}")
    problem = marked(spec, edited(*changes, source=QR)).problems[0]
    costs = {finding.cause: finding.cost for finding in problem.findings}
    assert (problem.points, costs["a forbidden call"]) == (points, 3)


def test_the_handout_states_the_rules(lab_of):
    text = handout_source(load_lab(lab_of(QR, FACTORS % "{'sorted': 0.25}")), Settings())
    assert "unless told otherwise. Using any of these costs 25 % of its points: `sorted`" in text
    assert "all of its points: `numpy.linalg.qr`, `numpy.linalg.det`" in text


def test_a_key_accepts_any_right_answer_in_any_container(lab_of, marked):
    other_signs = edited("return Q, R", "return [(-Q).tolist(), (-R).tolist()]", source=QR)
    assert marked(lab_of(QR, FACTORS % BANS), other_signs).points == 20


@pytest.mark.parametrize(
    ("old", "new", "words", "points"),
    [
        ("Q[:, j] -=", "Q[:, j] +=", "Expected Q'Q[0, 1] to be", 6),
        ("return Q, R", "return Q", "Expected something of the form", 8),
        ("np.array(A, dtype=float)", "np.asarray(A, dtype=float)", "After the call, A holds", 6.67),
    ],
)
def test_a_fault_is_told_in_the_keys_words(lab_of, marked, old, new, words, points):
    source = edited(old, new, source=QR)
    result = marked(lab_of(QR, FACTORS % BANS), source)
    assert words in only_finding(result).message
    assert line_of(source, new) in [place.line for place in only_finding(result).places]
    assert [p.points for p in result.problems] == pytest.approx([points, 10], abs=0.01)


@pytest.mark.parametrize(
    ("options", "answer", "passes"),
    [
        ("rtol=1e-3", "[1.0005e-9, 2001]", True),
        ("rtol=1e-3, atol=0", "[1.1e-9, 2000]", False),
        ("atol=0.5", "[0.4, 2000.4]", True),
        ("atol=0.5", "[0, 2001]", False),
    ],
)
def test_rtol_and_atol_go_by_entry(lab_of, marked, options, answer, passes):
    source = "def f():\n    return {}\n".format
    spec = lab_of(source("[1e-9, 2000.0]"), f"problem('F', 'f').agrees('A.', {options})")
    assert marked(spec, source(answer)).checks[0].passed == passes


ELIMINATE = """def eliminate(A):
    for j in range(len(A)):
        for i in range(j + 1, len(A)):
            A[i] -= A[i, j] / A[j, j] * A[j]
"""


@pytest.mark.parametrize(
    ("changes", "points", "words"),
    [
        (("-=", "-="), 10, ""),
        (("-=", "+="), 6, "Expected A[1, 0] to be"),
        (("    for j", "    A = A.copy()\n    for j"), 6, "After the call, A is as it was"),
    ],
)
def test_work_in_place_is_judged_by_its_arguments(lab_of, marked, changes, points, words):
    public = "p = problem('E', 'eliminate')\np.agrees('A.', np.array([[2.3, 1], [4, 5.1]]))\n"
    public += "p.agrees('B.', A=np.array([[2.3, 1, 3], [4, 5.1, 1], [1.7, 2, 9]]))"
    result = marked(lab_of(ELIMINATE, public), edited(*changes, source=ELIMINATE))
    said = "".join(finding.message for finding in result.problems[0].findings)
    assert (result.points, words in said) == (points, True), said
    assert all(finding.places for finding in result.problems[0].findings)


AVERAGE = f'''{NUMPY}
GOLDEN = (1 + 5**0.5) / 2


class Average:
    """A running mean that forgets."""

    def __init__(self, first, rate=0.25):
        """Begin with one value."""
        self.values, self.rate = [first], rate
        self.level = first

    def add(self, x):
        """Take in a value."""
        self.values.append(x)
        self.level = self._blend(self.level, x)

    def _blend(self, old, new):
        return old + self.rate * (new - old)  # The secret.

    @property
    def count(self):
        return len(self.values)
'''
SCENARIOS = '''from math import sqrt
X = np.array([1.3, 2.9, 0.4])
p = problem('Average', 'Average', keeps_arguments=True)

def fill(average):
    for x in X:
        average.add(x)
    return average

@p.scenario(2)
def follows_values(Average):
    """Follows the values."""
    average = fill(Average(sqrt(2), 0.37))
    return average.level, average.count, isinstance(average, Average)

@p.scenario
def has_a_default(Average):
    with np.testing.assert_raises(TypeError):
        Average(1).add("one")
    return fill(Average(X[1])).level

@problem('Golden', 'GOLDEN').scenario
def is_golden(GOLDEN):
    return GOLDEN
'''


def test_a_class_and_a_variable_leave_only_their_headings(lab_of, marked):
    spec = lab_of(AVERAGE, SCENARIOS)
    stub = stub_source(load_lab(spec))
    assert '    def add(self, x):\n        """Take in a value."""\n        raise NotImpl' in stub
    assert "    @property\n    def count(self):" in stub
    assert [word for word in ("_blend", "secret", "self.level", "5**") if word in stub] == []
    assert (marked(spec, AVERAGE).points, marked(spec, stub).points) == (20, 0)
    assert [p.findings[0].cause for p in marked(spec, stub).problems] == ["not attempted"] * 2


@pytest.mark.parametrize(
    ("old", "new", "points"),
    [
        ("(new - old)", "(new + old)", 6),
        ("self.level = self._blend", "level = self._blend", 6),
        ("self.rate * (", "rate * (", 8),
        ("def add(self, x):", "def add(self, x)", 8),
        ("def add(self, x):", "def add(x):", 4.8),
    ],
)
def test_a_fault_in_a_class_gets_its_line_and_credit(lab_of, marked, old, new, points):
    source = edited(old, new, source=AVERAGE)
    result = marked(lab_of(AVERAGE, SCENARIOS), source)
    assert only_finding(result).places[0].line == line_of(source, f" {new}")
    assert result.problems[0].points == points


def test_a_failed_scenario_can_be_pasted(lab_of, marked, capsys):
    source = edited("(new - old)", "(new + old)", source=AVERAGE)
    script = only_finding(marked(lab_of(AVERAGE, SCENARIOS), source)).script
    exec(source + script.replace("from my_lab import Average", ""), {})
    assert capsys.readouterr().out.endswith(", 4, True)\n")


PLOT = f"""{NUMPY}import matplotlib.pyplot as plt
def draw(hs):
    errors = [abs((np.exp(h) - np.exp(-h)) / (2 * h) - 1) for h in hs]
    grid = np.geomspace(1e-3, 0.5, 200)
    plt.loglog(hs, errors, "o-", label="error")
    plt.loglog(grid, grid * (2 + np.sin(9 * grid)), label="bound")
    plt.xlabel("h")
    plt.ylabel("error")
    plt.legend()
    plt.show()
"""
PLOTS = "problem('P', 'draw').plots('Plots errors.', [0.5, 0.1, 0.01, 1e-3, 1e-9, 1e-12]%s)"
ANOTHER_PLOT = f"""{NUMPY}from matplotlib import pyplot
def draw(hs):
    fig, ax = pyplot.subplots()
    t = np.linspace(1e-3, 0.5, 45)
    ax.plot(t, 2 * t + t * np.sin(9 * t), "k--", )
    for h in reversed(hs):
        ax.scatter(h, abs(np.sinh(h) / h - 1), label="mine" if h == hs[0] else None)
    ax.axhline(1)
    ax.set(xscale="log", yscale="log", xlabel="step", ylabel="gap")
    fig.legend()
    fig.savefig("errors.png")
"""


def test_a_figure_may_be_drawn_in_any_way_and_is_shown(lab_of, launcher):
    from autograder.engine.grading import Grader
    from autograder.engine.intake.files import File

    grader = Grader(load_lab(lab_of(PLOT, PLOTS % "")), Settings(), launcher, pictures=True)
    graded = grader.grade_files([File.of("my_lab.py", ANOTHER_PLOT.encode())])
    assert (graded.result.points, len(graded.pictures[1])) == (10, 1)


@pytest.mark.parametrize(
    ("changes", "words", "line", "points"),
    [
        (("(2 * h)", "(2 + h)"), "should show the point", "errors =", 6),
        (("9 * grid", "3 * grid"), "should show the point", "3 * grid", 5),
        (
            ("plt.loglog", "plt.semilogy") * 2,
            "x axis is linear, and should be log",
            "plt.semilogy",
            8,
        ),
        (("plt.legend()", "pass"), "The figure has no legend", "plt.show", 8),
    ],
)
def test_a_wrong_figure_is_told_what_it_lacks(lab_of, marked, changes, words, line, points):
    source = edited(*changes, source=PLOT)
    result = marked(lab_of(PLOT, PLOTS % ""), source)
    assert words in only_finding(result).message
    assert line_of(source, line) in [place.line for place in only_finding(result).places]
    assert result.points == points


def test_data_that_vary_must_be_left_out(lab_of, marked):
    timed = edited("hs, errors,", "hs, np.random.rand(len(hs)),", source=PLOT)
    assert "Add data=False" in marked(lab_of(timed, PLOTS % "", name="one"), timed).attention[0]
    assert marked(lab_of(timed, PLOTS % ", data=False"), ANOTHER_PLOT).points == 10


BALL = f"""{NUMPY}def ball(d, n):
    points = np.random.uniform(-1, 1, (n, d))
    inside = (points**2).sum(axis=1) < 1
    return 2**d * inside.mean()
"""
BALLS = "p = problem('B', 'ball')\np.estimates('Disc.', 2, 4000)\np.estimates('Ball.', 3, 4000)"
STANDARD_ERROR = 4 * np.sqrt(np.pi / 4 * (1 - np.pi / 4) / 4000)
BY_HAND = """import random
def ball(d, n):
    hits = sum(sum(random.random() ** 2 for _ in range(d)) <= 1 for _ in range(n))
    return hits / n * 2**d
"""


@pytest.mark.parametrize(
    ("source", "passes"),
    [
        (BY_HAND, True),
        (edited("np.random.uniform", "np.random.default_rng(7).uniform", source=BALL), True),
        (edited("mean()", f"mean() + {10 * STANDARD_ERROR}", source=BALL), False),
    ],
    ids=["another generator", "a fixed seed", "ten standard errors off"],
)
def test_an_estimate_must_lie_within_the_spread(lab_of, marked, source, passes):
    assert marked(lab_of(BALL, BALLS), source).checks[0].passed == passes


def test_a_wrong_estimate_gets_its_line_and_the_same_mark_each_time(lab_of, marked):
    source = edited(
        "2**d", "2*d", "np.random.uniform", "np.random.default_rng().uniform", source=BALL
    )
    first, second = (marked(lab_of(BALL, BALLS), source) for _ in range(2))
    assert (first, first.points, only_finding(first).places[0].line) == (second, 6, 5)


STATS = f"""{NUMPY}def spread(name):
    values = np.loadtxt(name)
    return values.mean(), values.std(ddof=1)
"""
FILES = {
    "data/small.txt": "1.5 2.25 7",
    "hidden_data/other.txt": "4.125 1 9 3",
    "hidden.py": "from public import p\np.agrees('Other.', 'hidden_data/other.txt')\n"
    "p.agrees('Bare.', 'small.txt')\np.mistake('the population', 'ddof=1', 'ddof=0', cost=1.5)",
}
READS = "p = problem('S', 'spread')\np.agrees('Small.', 'data/small.txt')"


@pytest.mark.parametrize(
    ("changes", "points", "is_named"),
    [
        (("values.std(ddof=1)", "np.mean((values - values.mean()) ** 2) ** 0.5"), 8.5, True),
        (("ddof=1", "", "loadtxt", "laodtxt"), 6.8, True),
        (("ddof=1", "ddof=2"), 6, False),
    ],
    ids=["in other words", "beside a typo", "another mistake"],
)
def test_work_that_behaves_like_a_known_mistake_is_told_so(
    lab_of, marked, changes, points, is_named
):
    result = marked(lab_of(STATS, READS, **FILES), edited(*changes, source=STATS))
    named = [f for f in result.problems[0].findings if f.cause == "the population"]
    assert result.points == points
    assert [(f.public, f.cost, f.places[0].line) for f in named] == [(False, 1.5, 4)] * is_named


def test_a_hidden_file_is_there_only_for_the_call_that_is_given_it(lab_of, marked):
    look = (
        "    import os\n    assert os.path.exists('hidden_data/other.txt') == ('hidden' in name)\n"
    )
    source = edited("    values =", f"{look}    values =", source=STATS)
    assert marked(lab_of(STATS, READS, **FILES), source).points == 10


def test_nothing_private_is_in_the_student_zip(lab_of, tmp_path):
    spec = lab_of(AVERAGE + STATS, SCENARIOS + READS, **FILES)
    files = [path for path in student_folder(tmp_path / "zip", spec).rglob("*") if path.is_file()]
    text = b"".join(path.read_bytes() for path in files)
    secrets = (b"_blend", b"the population'", b"values.std(", b"4.125 1", b"5**0.5")
    assert [
        secret for secret in secrets if secret in text.replace(b"\"the population's", b"")
    ] == []


@pytest.mark.parametrize(
    ("public", "hidden", "words"),
    [
        ("problem('S', 'spread', forbid=['numpy.lnialg'])", "", "line 4: There is no numpy.lnialg"),
        ("problem('S', 'spread', forbid={'sorted': 3})", "", "above 0 and at most 1"),
        ("problem('S', 'spread', forbid=['set'])", "", "set cannot be forbidden"),
        ("problem('S', 'spread', keeps_arguments=True)", "", "line 4: `keeps_arguments` needs"),
        (f"{READS}\np.mistake('W', '1', '0')", "", "line 6: A `mistake` quotes the solution"),
        (f"{READS}\np.agrees('H.', 'hidden_data/other.txt')", "", "line 6: Students do not get"),
        (f"{READS}\np.scenario(lambda sprad: 1)", "", "needs a parameter named spread"),
        (READS, "p.mistake('W', 'ddof=3', '')", "hidden.py, line 2: .* has no 'ddof=3'"),
    ],
)
def test_an_authors_error_is_named_when_the_lab_is_read(lab_of, public, hidden, words):
    files = FILES | {"hidden.py": f"from public import *\n{hidden}"}
    with pytest.raises(UsageError, match=words):
        load_lab(lab_of(STATS, public, **files))


@pytest.mark.parametrize("start", ["np.array([1.5 + 2j, 2 - 3j])", "np.array([[3.0, 5], [7, 9]])"])
def test_an_iterate_may_be_complex_or_a_matrix(lab_of, marked, start):
    source = f"""{NUMPY}def root(x, tol=1e-8, maxiter=50):
    for k in range(1, maxiter + 1):
        old, x = x, x - 0.7 * (x * x - 2) / (2 * x)
        if np.abs(x - old).max() < tol:
            return x, True, k
    return x, False, maxiter
"""
    spec = lab_of(source, f"problem('R', 'root').iterates({start})")
    assert marked(spec, source).points == 10
    wrong = marked(spec, edited("True, k", "True, k - 1", source=source))
    assert only_finding(wrong).cause == "count is one too low"


def test_the_argument_that_must_stay_is_the_one_that_is_traced(lab_of, grade):
    source = "def add(x, b):\n    x += b\n"
    public = "problem('A', 'add', keeps_arguments=True).agrees('A.', np.ones(2), np.ones(2) / 7)"
    files = {"my_lab.py": f"{source}    b[:] = 0\n".encode()}
    finding = only_finding(grade(files, lab=lab_of(source, public), settings=NO_SEARCH))
    assert (finding.places[0].line, "b holds" in finding.message) == (3, True)
