"""similar.csv puts disguised copies first, and leaves out what proves nothing."""

import ast
import builtins
import random

from support import EXAMPLES, read_csv, worth

from autograder.course.run.similarity import Likeness
from autograder.engine.lab.catalog import load_lab
from autograder.packaging.derived import stub_source

STUB = stub_source(load_lab("lab12"))
#: Each was written without sight of the others.
INDEPENDENT = [
    path.read_text()
    for path in sorted(EXAMPLES.glob("*.py"))
    if path.stem not in ("copied_in_disguise", "faulty_missing_colon")
]


def disguised(source):
    """With other names, another order of functions, and other comments."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and not hasattr(builtins, node.id):
            node.id = f"my_{node.id}"
        elif isinstance(node, ast.arg):
            node.arg = f"my_{node.arg}"
    random.Random(0).shuffle(tree.body)
    return "\n# All my own work.\n".join(map(ast.unparse, tree.body))


def ranked(codes):
    return Likeness(codes, STUB).most_alike([frozenset([str(n)]) for n in range(len(codes))])


def test_five_disguised_copies_are_the_top_five_pairs():
    pairs = ranked([*INDEPENDENT, *map(disguised, INDEPENDENT[::2][:5])])
    assert {pair[:2] for pair in pairs[:5]} == {(2 * n, len(INDEPENDENT) + n) for n in range(5)}
    assert pairs[4][2] > 2 * pairs[5][2]


def test_the_stub_and_code_that_all_share_count_for_nothing():
    assert ranked([STUB, STUB]) == []
    given_in_class = INDEPENDENT[0]
    pairs = ranked([given_in_class + own for own in INDEPENDENT[1:]])
    assert pairs[0][2] < 0.3


def test_members_of_a_group_are_no_pair_and_no_grade_changes(classroom):
    work = INDEPENDENT[0] + worth(40)
    metadata = (
        "submission_1:\n  :submitters:\n  - {':sid': a}\n  - {':sid': b}\n"
        "submission_2:\n  :submitters:\n  - {':sid': =c}\n"
    )
    files = {f"submission_{n}/lab12.py": work for n in (1, 2)}
    done = classroom(files | {"submission_metadata.yml": metadata})
    (pair,) = read_csv(done.out / "similar.csv")
    assert {pair["student_a"], pair["student_b"], pair["similarity"]} == {"a", "'=c", "1.000"}
    assert [(row["total"], row["note"]) for row in done.grades.values()] == [("40", "")] * 3
