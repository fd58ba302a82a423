"""The three zips, each used as its platform uses it."""

import ast
import json
import re
import sys
import zipfile

import pytest
from support import (
    FAULTY,
    IMPATIENT,
    NO_SEARCH,
    SOLUTION,
    edited,
    line_of,
    read_grades,
    run,
    run_on_gradescope,
    run_on_otter,
    scores,
    unwritten,
    unzip,
    with_function,
    write_files,
)

from autograder.course.settings_file import load_settings
from autograder.engine.errors import UsageError
from autograder.engine.feedback.wording import check_text
from autograder.engine.lab.catalog import lab_names, load_lab
from autograder.engine.settings import Late, Settings
from autograder.packaging import zips
from autograder.packaging.derived import solution_source, stub_source

#: One outcome for each problem, so that one run of each platform shows them all.
MIXED = with_function(
    "newton",
    "time.sleep(600)",
    unwritten("prob3", source=edited("J(x), r(x)", "J(x), r(X)"))
    + FAULTY[FAULTY.index("def bfgs") :].partition("\ndef ")[0],
)
SHOWN = [
    *("runs too long", "the DFP update, not BFGS", "Not written yet: prob3."),
    *("uses a name that is not defined", "Hidden checks are worth 5 more"),
]


def assert_platforms_agree(dist, folder, lab, source, expected):
    """Both platforms give the points of `expected`, and show nothing hidden early."""
    files = {f"{lab}.py": source}
    document, done = run_on_gradescope(dist / f"{lab}-gradescope.zip", folder / "gradescope", files)
    assert done.returncode == 0, done.stderr
    tests = {test["number"]: test for test in document["tests"]}
    assert document["score"] == expected.points == round(sum(t["score"] for t in tests.values()), 4)
    otter = run_on_otter(dist / f"{lab}-otter.zip", folder / "otter", f"{lab}.py", source)
    visible = otter.pop("Public Tests")["output"]
    assert [(test["score"], test["max_score"]) for test in otter.values()] == [
        (problem.points, problem.max_points) for problem in expected.problems
    ]
    assert not re.search(r"Error at line|AssertionError|Traceback|Earned|Lost|credit", visible)
    for problem in expected.problems:
        passes = all(check.passed for check in problem.checks if check.public)
        assert (f"{problem.title} results: All test cases passed!" in visible) == passes
        for check in problem.checks:
            test = tests[check.number]
            assert test["score"] == check.points
            assert test["visibility"] == ("visible" if check.public else "after_published")
            assert all(isinstance(line, int) for line in test["extra_data"]["lines"])
            assert test["output"] == check_text(problem, check)
            assert check.public or not re.search(
                rf"(?<![\d.]){check.number}[ ,:]\D*?{check.title[:12]}", visible
            )
    return visible


def test_lab12_on_every_platform(tmp_path, grade):
    dist = tmp_path / "dist"
    list(zips.build_all("lab12", IMPATIENT, dist))
    expected = grade(MIXED, settings=IMPATIENT)
    assert scores(expected) == [0, 7, 0, 8, 10]
    visible = assert_platforms_agree(dist, tmp_path, "lab12", MIXED, expected)
    assert [each for each in SHOWN if each not in visible] == []
    assert f"line {line_of(MIXED, 'r(X)')}: uses a name" in visible
    for name in zips.EXECUTABLES:
        archive = zipfile.ZipFile(dist / "lab12-gradescope.zip")
        assert archive.getinfo(name).external_attr >> 16 & 0o777 == 0o755
        assert b"\r" not in archive.read(name)
    assert zipfile.ZipFile(dist / "lab12-student.zip").read("lab12.pdf").startswith(b"%PDF")


@pytest.mark.parametrize("lab", lab_names()[1:])
def test_follow_on_labs_on_every_platform(tmp_path, grade, lab):
    list(zips.build_all(lab, Settings(), tmp_path))
    # The first function is the starter's, so that one run of each platform shows both outcomes.
    stub, solution = (
        re.split(r"(?m)^(?=def )", text)
        for text in (stub_source(load_lab(lab)), solution_source(lab))
    )
    source = "".join([solution[0], stub[1], *solution[2:]])
    expected = grade(source, lab=lab)
    assert scores(expected)[1:] == [10] * 4 and expected.problems[0].points < 10
    assert_platforms_agree(tmp_path, tmp_path, lab, source, expected)


def test_the_instructors_weights_hold_on_every_route(tmp_path, grade, newton_lab):
    config = tmp_path / "course.toml"
    config.write_text(
        "seed = 5\n[weights.lab12.problem_1]\n"
        "solves_without_inverting = 4\nhandles_any_start = 0\n"
        "counts_its_updates = 0\nsets_the_flag = 9"
    )
    assert "Warning" not in newton_lab("dist", "--out", tmp_path, "--config", config)
    source = SOLUTION.replace(
        "np.linalg.solve(D2f(x), gradient)", "np.linalg.inv(D2f(x)) @ gradient"
    )
    expected = grade(source, settings=load_settings(config))
    assert expected.points == 48  # The weights come to 20, of which the inverse has 4.
    assert_platforms_agree(tmp_path, tmp_path, "lab12", source, expected)

    student = tmp_path / "student"
    unzip(tmp_path / "lab12-student.zip", student)
    assert not [p for p in student.rglob("*.json") if "sets_the_flag" in p.read_text()]
    write_files(student, {"lab12.py": source})
    done = run([sys.executable, "check.py", "1"], cwd=student)
    assert "Public checks: 1.75 of 3.75 points. Hidden checks are worth 6.25" in done.stdout
    newton_lab("grade", student / "lab12.py", "--out", "out", "--config", config)
    assert read_grades(tmp_path / "out")["lab12"]["total"] == "48"


@pytest.fixture
def gradescope_zip(tmp_path):
    zips._write_zip(tmp_path / "g.zip", zips.gradescope_files(load_lab("lab12"), NO_SEARCH))
    return tmp_path / "g.zip"


def test_on_gradescope_source_and_results_are_closed(gradescope_zip, tmp_path):
    root = tmp_path / "root"
    spy = f"open('{root}/source/failed.json').read()\nopen('{root}/results/x', 'w')\n{FAULTY}"
    files = {"work/Lab12 (1).py": spy.encode("utf-16"), "work/numpy.py": "1 / 0"}
    document, _ = run_on_gradescope(gradescope_zip, root, files)
    assert document["score"] == 16
    assert document["output"].count("PermissionError") == 2


def test_the_zip_uses_none_of_a_kit_that_is_installed_beside_it(gradescope_zip, tmp_path):
    other = write_files(tmp_path / "other", {"autograder/__init__.py": "raise SystemExit"})
    files = {"lab12.py": SOLUTION}
    document, _ = run_on_gradescope(gradescope_zip, tmp_path / "root", files, PYTHONPATH=str(other))
    assert document["score"] == 50


def test_on_gradescope_late_work_is_docked(tmp_path):
    settings, root = Settings(late=Late(percent_per_day=10)), tmp_path / "root"
    zips._write_zip(tmp_path / "g.zip", zips.gradescope_files(load_lab("lab12"), settings))
    times = {"created_at": "2026-12-02T01:00:00Z", "assignment": {"due_date": "2026-12-02T00:00Z"}}
    write_files(root, {"submission_metadata.json": json.dumps(times)})
    document, _ = run_on_gradescope(tmp_path / "g.zip", root, {"lab12.py": SOLUTION})
    assert document["score"] == 45
    assert "Submitted 1 h late, which costs 5 points." in document["output"]


def test_on_gradescope_a_dead_grader_leaves_a_loud_result(gradescope_zip, tmp_path):
    write_files(tmp_path / "root", {"venv/bin/python": "#!/bin/sh\nexit 9\n"})
    (tmp_path / "root/venv/bin/python").chmod(0o755)
    document, _ = run_on_gradescope(gradescope_zip, tmp_path / "root", {"lab12.py": SOLUTION})
    assert "THE GRADER FAILED" in document["output"]
    assert len(document["tests"]) == len(load_lab("lab12").checks)


@pytest.mark.parametrize(
    ("what", "source"), [("solution", FAULTY), ("stub", SOLUTION)], ids=["solution", "stub"]
)
def test_nothing_is_built_unless_the_solution_earns_all_and_the_stub_none(
    tmp_path, monkeypatch, what, source
):
    if what == "solution":
        monkeypatch.setattr("autograder.checks.Lab.solution", source)
    else:
        monkeypatch.setattr("autograder.packaging.verification.stub_source", lambda *args: source)
    with pytest.raises(UsageError, match=f"Nothing was built: the {what} earns"):
        list(zips.build_all("lab12", NO_SEARCH, tmp_path / "dist"))
    assert not (tmp_path / "dist").exists()


@pytest.mark.parametrize("name", lab_names())
def test_the_student_zip_holds_no_solution_hidden_check_or_seed(name):
    lab = load_lab(name)
    files = zips.student_files(lab, Settings(seed=987654321), pdf=False)
    text = b"\n".join(files.values()).decode(errors="replace")
    assert not [path for path in files if "hidden" in path or "cases" in path]
    assert "987654321" not in text
    assert [check.title for check in lab.checks if (check.title in text) != check.public] == []
    for other in lab_names():
        source = solution_source(other)
        statements = (
            node
            for node in ast.walk(ast.parse(source))
            if isinstance(node, ast.Assign | ast.Return)
        )
        lines = {ast.get_source_segment(source, node) for node in statements if node.col_offset}
        assert [line for line in lines if len(line) > 40 and line in text] == []
