"""Values keep their type on the way to a student's code, and back."""

import json
import random

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy import sparse
from support import edited

from autograder.engine.errors import UsageError
from autograder.engine.lab.catalog import load_lab
from autograder.engine.sandbox.encoding import Codec, Opaque, as_text, from_text
from autograder.engine.settings import Settings

X, Y = sympy.symbols("x"), sympy.symbols("y", positive=True)
TABLE = pd.DataFrame({"site": ["a", "b", None], "depth": [1.5, np.nan, 2], "n": [1, 2, 3]})
EXTRA = Settings(extra_packages=["pandas", "sympy"])


def carried(value):
    return from_text(as_text(value))


@pytest.mark.parametrize("kind", [sparse.csr_matrix, sparse.dia_array, sparse.lil_matrix])
def test_a_sparse_matrix_keeps_its_format(kind):
    matrix = kind(np.array([[1.5, 0], [2, 3]]))
    assert type(carried(matrix)) is kind
    assert (carried(matrix) != matrix).nnz == 0


@pytest.mark.parametrize("make", [np.random.default_rng, np.random.RandomState, random.Random])
def test_a_generator_goes_on_where_it_was(make):
    generator = make(5)
    generator.random()
    assert carried(generator).random() == generator.random()


@pytest.mark.parametrize(
    "table",
    [TABLE, TABLE.set_index(["site", "n"]), TABLE.astype({"site": "category"}).T, TABLE.iloc[:0]],
)
def test_a_table_keeps_its_labels_and_types(table):
    pd.testing.assert_frame_equal(carried(table).fillna(0), table.fillna(0))


@pytest.mark.parametrize(
    "expression", [sympy.sin(X) ** 2 / 3 + sympy.pi * Y, sympy.Matrix([[X, 1.5]]), sympy.Eq(X, 2)]
)
def test_an_expression_is_the_same_expression(expression):
    assert carried(expression) == expression


@pytest.mark.parametrize(
    "content",
    [
        ["expression", [{"tuple": ["Apply", "sympify", 0]}]],
        ["expression", [{"tuple": ["Constant", "__class__"]}]],
        ["sparse", ["lil", False, [10**12, 2], [], [], []]],
        ["generator", [{"dict": [["bit_generator", "seed"]]}]],
    ],
)
def test_a_worker_cannot_choose_what_is_built(content):
    assert isinstance(Codec().decoded(json.dumps({"library": content}).encode(), b""), Opaque)


@pytest.mark.parametrize(
    ("solution", "arguments", "right", "wrong", "words"),
    [
        (
            "sparse.diags([1.0, -2.0], [0, 1], shape=(x, x)).tocsr()",
            "5000",
            "(sparse.eye(x) - 2 * sparse.eye(x, k=1)).tolil()",
            "sparse.eye(x) - 2 * sparse.eye(x, k=-1)",
            "Expected result[0, 1] to be -2.0, but it is 0.0",
        ),
        ("x @ np.ones(3)", "sparse.eye(3) * 1.5", "x.sum(axis=1)", "x.toarray()", "of shape (3,)"),
        (
            "pd.DataFrame({'h': x, 'e': np.square(x)})",
            "[0.3, 0.7]",
            "pd.DataFrame([{'e': h * h, 'h': h} for h in x], index=[5, 6])",
            "pd.DataFrame({'h': x, 'e': x})",
            "result['e'][0] to be 0.09",
        ),
        (
            "x.groupby('k')['v'].mean()",
            "pd.DataFrame({'k': ['b', 'a', 'b'], 'v': [1.0, 2.5, 4.0]})",
            "x.groupby('k', sort=False).v.mean()",
            "x.groupby('k').v.sum()",
            "result['b'] to be 2.5, but it is 5.0",
        ),
        (
            "sympy.diff(x, 't')",
            "sympy.sin(sympy.Symbol('t')) ** 2",
            "sympy.simplify(x.diff('t'))",
            "sympy.Pow(9, sympy.Pow(9, 9**9, evaluate=False), evaluate=False)",
            "but it is 9**(9**387420489)",
        ),
        (
            "x.normal(size=2)",
            "np.random.default_rng(3)",
            "x.standard_normal(2)",
            "x.random(2)",
            "[0]",
        ),
        (
            "np.outer(*[np.arange(x) / 7] * 2)",
            "1000",
            "np.outer(*[np.arange(x)] * 2) / 49",
            "0",
            "1000",
        ),
    ],
    ids=["sparse out", "sparse in", "table", "series", "sympy", "generator", "large"],
)
def test_each_kind_is_compared_by_what_it_holds(
    lab_of, grade, solution, arguments, right, wrong, words
):
    libraries = {
        "sparse": "from scipy import sparse",
        "pd.": "import pandas as pd",
        "sympy": "import sympy",
    }
    head = "".join(f"{line}\n" for name, line in libraries.items() if name in solution + arguments)
    source = f"import numpy as np\n{head}def f(x):\n    return {solution}\n"
    spec = lab_of(source, f"{head}problem('F', 'f').agrees('A.', {arguments})")

    def check(answer):
        files = {"my_lab.py": edited(solution, answer, source=source).encode()}
        return grade(files, lab=spec, settings=EXTRA, explains=False).checks[0]

    assert check(right).passed
    assert words in check(wrong).message


def test_a_hundred_thousand_evaluations_are_ordinary(lab_of, marked):
    source = "def total(f, n):\n    return sum(f(i / n) for i in range(n))\n"
    spec = lab_of(source, "problem('T', 'total').agrees('A.', lambda x: x * x, 100_000)")
    assert marked(spec, source).points == 10


def test_what_cannot_be_carried_is_the_authors_error(lab_of, marked):
    source = "def f(x):\n    return [iter(x)]\n"
    with pytest.raises(UsageError, match=r"public.py, line 4: An argument of type object cannot"):
        load_lab(lab_of(source, "problem('F', 'f').agrees('A.', [object()])", name="one"))
    result = marked(lab_of(source, "problem('F', 'f').agrees('A.', [1])"), source)
    assert result.checks[0].status == "error"
    assert (
        "public.py, line 4: a result of type list_iterator cannot be compared"
        in result.attention[0]
    )
