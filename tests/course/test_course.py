"""The course's settings reach the handout, the checks, the reports and the gradebooks."""

import json
import sys

import pytest
from support import (
    EXAMPLES,
    SOLUTION,
    read_csv,
    read_grades,
    run,
    run_on_gradescope,
    run_on_otter,
    unzip,
    worth,
    write_files,
    zipped,
)

from autograder.course.folder.request import Request
from autograder.course.run.copies import NEAR
from autograder.course.run.grade_class import grade_class
from autograder.course.run.similarity import Likeness
from autograder.course.settings_file import load_settings
from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.lab.catalog import lab_names, load_lab
from autograder.engine.settings import LabSettings, Settings
from autograder.packaging import zips
from autograder.packaging.handout import own_text
from autograder.packaging.starter import stub_source

COURSE = """seed = 5
extra_packages = ["pygments"]
[limits]
call_seconds = 7
[course]
name = "Math <323> *"
term = "Winter 2027"
policy = "policy.md"
[labs.lab12]
due = 2027-02-12
drop = [3]
extra_credit = [5]
"""
STUB = stub_source(load_lab("lab12"))
REQUIRED = (
    SOLUTION[: SOLUTION.index("def prob3")]
    + SOLUTION[SOLUTION.index("def gauss_newton") : SOLUTION.index("def prob5")]
    + STUB[STUB.index("def prob5") :]
)
GRADEBOOKS = {
    "Canvas": ("Student,ID,Lab 12 (1)\nPoints Possible,,60\nA,a,\nB,b,", "80"),
    "Blackboard": ("Username,Lab 12 [Total Pts: 60 Score] |7\na,\nb,", "80"),
    "Brightspace": (
        "Username,Lab 12 Points Grade <Numeric MaxPoints:60>,End-of-Line Indicator\n#a,,#\n#b,,#",
        "80",
    ),
    "Moodle": (
        "Identifier,Full name,Grade,Maximum grade\nParticipant 1,A,,60\nParticipant 2,B,,60",
        "60",
    ),
}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    files = {"settings.toml": COURSE, "policy.md": "Work **alone**."}
    folder = write_files(tmp_path_factory.mktemp("course"), files)
    list(zips.build_all("lab12", load_settings(folder / "settings.toml"), folder))
    return folder


def test_the_student_zip_is_the_courses(course, tmp_path):
    unzip(course / "lab12-student.zip", tmp_path)
    cells = json.loads((tmp_path / "lab12.ipynb").read_text())["cells"]
    notebook = "\n".join("".join(cell["source"]) for cell in cells)
    for words in (
        r"Math \<323\> \*, Winter 2027. Due 2027-02-12 23:59",
        "Work **alone**",
        "`pygments`",
        "7 seconds",
    ):
        assert words in notebook
    for text in (notebook, (tmp_path / "lab12.py").read_text()):
        assert "prob3" not in text and "Problem 3" not in text and "def prob5" in text

    write_files(tmp_path, {"lab12.py": REQUIRED})
    done = run([sys.executable, "check.py", "--report"], cwd=tmp_path)
    assert (done.returncode, "Problem 3" in done.stdout) == (0, False)
    assert "Problem 5: Census fit (extra credit)" in done.stdout
    assert "Math &lt;323&gt;" in (tmp_path / "report.html").read_text()
    assert run([sys.executable, "-m", "pytest", "test_public.py"], cwd=tmp_path).returncode == 0
    assert "Choose from 1, 2, 4, 5" in run([sys.executable, "check.py", "3"], cwd=tmp_path).stderr


@pytest.mark.parametrize(("source", "points"), [(REQUIRED, 30), (SOLUTION, 40)], ids=["30", "40"])
def test_the_platforms_count_extra_credit(course, tmp_path, source, points):
    document, _ = run_on_gradescope(course / "lab12-gradescope.zip", tmp_path, {"lab12.py": source})
    assert document["score"] == points
    assert sum(test["max_score"] for test in document["tests"]) == 30
    otter = run_on_otter(course / "lab12-otter.zip", tmp_path / "otter", "lab12.py", source)
    assert sum(test.get("score", 0) for test in otter.values()) == points
    assert "Problem 3" not in otter


def test_the_required_problems_are_full_marks_in_every_gradebook(course, tmp_path, in_this_process):
    work = write_files(tmp_path / "class", {"a.py": REQUIRED, "b.py": SOLUTION})
    settings, out = load_settings(course / "settings.toml"), tmp_path / "out"
    for name, (export, with_extra) in GRADEBOOKS.items():
        path = write_files(tmp_path, {name: export}) / name
        grade_class(Request(work, out, settings=settings, gradebook=path))
        rows = read_csv(out / "gradebook.csv")[-2:]
        column = next(title for title in rows[0] if title.startswith(("Lab", "Grade")))
        assert [row[column] for row in rows] == ["60", with_extra], name
    a, b = read_grades(out).values()
    assert (a["total"], a["max_total"], b["total"], b["note"]) == ("30", "30", "40", "")
    assert "problem_3" not in a
    report = (out / "students/a/report.html").read_text()
    assert "30 / 30" in report and "Work **alone**" in report and "What to fix" not in report


def test_the_due_date_is_the_default_deadline(classroom):
    settings = Settings(labs={"lab12": LabSettings(due="2026-12-01 23:59")})
    files = {"Lab 12_a_attempt_2026-12-02-01-00-00_lab12.py": worth(40)}
    assert classroom(files, settings=settings).grades["a"]["late_by"] == "1 h 1 min"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[labs.lab12]\ndrop = [1]", "drops Problem 1, but Problem 3 calls its newton"),
        ("[labs.lab12]\ndrop = [6]", "has 6, but the problems are"),
        ("[labs.lab12]\ndrop = [3]\nextra_credit = [3]", "both dropped and"),
        ("[labs.lab12]\nextra_credit = [1, 2, 3, 4, 5]", "no required problem"),
        ("[labs.lab12]\ndue = '1/2/2027'", "write it as"),
        ("[labs.lab12]\nextracredit = [5]", "Did you mean labs.lab12.extra_credit"),
        ("[labs.lab21]\ndrop = [3]", "labs.lab21 names no lab"),
        ("[course]\npolicy = 'Work alone.'", "course.policy must name a file"),
    ],
)
def test_a_choice_that_cannot_work_is_refused_with_the_reason(tmp_path, text, words):
    with pytest.raises(UsageError, match=words):
        load_settings(write_files(tmp_path, {"s.toml": text}) / "s.toml")


@pytest.mark.parametrize("name", lab_names())
def test_no_handout_leans_on_a_problem_that_may_be_dropped(name):
    for number in range(1, 6):
        text = own_text(load_lab(name), Settings(labs={name: LabSettings(drop=[number])}))
        assert [n for n in range(1, 6) if f"Problem {n}" not in text] == [number]


def test_copies_of_the_solution_and_of_earlier_work_show_however_many(classroom, tmp_path):
    own = [path.read_text() for path in sorted(EXAMPLES.glob("correct*.py"))[:2]]
    files = {f"copier{n}.py": f"{SOLUTION}\n# {n}\n{worth(1)}" for n in range(20)}
    files |= {"heir.py": own[0] + worth(1), "honest.py": own[1] + worth(1)}
    earlier = write_files(tmp_path, {"2025.zip": zipped({"old.py": own[0], "x.py": STUB})})
    done = classroom(files, earlier=(earlier / "2025.zip",))
    sources = {row["student"]: row["source"] for row in read_csv(done.out / "reused.csv")}
    assert sources.pop("heir").startswith("old in ")
    assert sources == {f"copier{n}": "the lab's solution" for n in range(20)}
    assert "old" not in done.grades
    page = (done.out / "similar.html").read_text().partition("Pairs in this class")[0]
    assert all(f"copier{n} " in page for n in range(20))


def test_independent_work_is_no_near_copy():
    codes = [
        path.read_text() for path in sorted((kit.ROOT / "benchmarks/blind_class").glob("*.py"))
    ]
    sources = {str(n): code for n, code in enumerate([SOLUTION, *codes[::2]])}
    assert Likeness(codes[1::2], STUB).near_copies(sources, NEAR) == []
