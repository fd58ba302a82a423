"""A student's check and a small class, with the kit installed from its wheel. See `run`."""

import csv
import subprocess
import sys
import zipfile

from autograder.engine import kit
from autograder.packaging.derived import solution_source

SOLUTION = solution_source("lab12")
EXAMPLES = kit.DATA / "examples" / "lab12"


def python(*arguments, cwd):
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
    )


def test_this_is_windows():
    assert sys.platform == "win32"


def test_a_student_checks_the_stub_a_slip_and_the_solution(tmp_path):
    built = python("-m", "autograder", "dist", cwd=tmp_path)
    assert built.returncode == 0, built.stderr
    folder = tmp_path / "Mes études"
    zipfile.ZipFile(tmp_path / "dist" / "lab12-student.zip").extractall(folder)
    assert python("check.py", cwd=folder).stdout.count("Not written yet") == 5

    (folder / "lab12.py").write_text(SOLUTION.replace("x = x - z", "x = x + z"), "utf-8-sig")
    said = python("check.py", "4", cwd=folder).stdout
    assert "line 183: the step has the wrong sign" in said and "Line 183 is the first" in said

    (folder / "lab12.py").write_text(SOLUTION, "utf-8")
    done = python("check.py", "--report", cwd=folder)
    assert (done.returncode, "Public checks: 28.5 of 28.5" in done.stdout) == (0, True)
    assert (folder / "report.html").read_text("utf-8").count("data:image/png") == 2


def test_an_instructor_grades_a_class(tmp_path):
    samples = {
        "Con": ("all_correct.py", "50"),
        "Élève": ("correct_notebook.ipynb", "50"),
        "colon": ("faulty_missing_colon.py", "48"),
        "loop": ("faulty_endless_loop.py", "40"),
    }
    with zipfile.ZipFile(tmp_path / "class.zip", "w") as archive:
        for student, (file, _) in samples.items():
            archive.write(EXAMPLES / file, f"{student}/{file}")
    out = tmp_path / "out"
    out.mkdir()
    (out / "desktop.ini").touch()
    grade = ("-m", "autograder", "grade", "class.zip", "--out", "out")
    done = python(*grade, "--jobs", "100", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert "This system does not enforce" in done.stdout
    with open(out / "grades.csv", encoding="utf-8-sig") as file:  # Held open, as Excel holds it.
        totals = {row["student"]: row["total"] for row in csv.DictReader(file)}
        assert "If it is open in Excel" in python(*grade, cwd=tmp_path).stderr
    assert totals == {student: total for student, (_, total) in samples.items()}
