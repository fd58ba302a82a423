"""`newton-lab grade` on a class: its files, resuming, and what it refuses."""

import json
import os
import signal
import subprocess
import time

import pytest
from support import SOLUTION, command, read_grades, run, worth, write_files

from autograder.course.folder.digests import grader_digest
from autograder.course.folder.request import Request
from autograder.course.folder.store import Store
from autograder.course.run.grade_class import grade_class
from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.settings import Settings

# Quick to grade, since there is no slip to search for.
NO_SLIP = SOLUTION.partition("def bfgs")[0]


def test_only_what_changed_is_graded_again(tmp_path, in_this_process):
    folder = write_files(tmp_path / "in", {"a.py": NO_SLIP, "b.py": "def newton(): pass"})
    out = tmp_path / "out"

    def reused(**options):
        return grade_class(Request(folder, out, **options)).reused

    assert [reused(reports=False), reused(), reused(), reused(reports=False)] == [0, 0, 2, 2]
    write_files(folder, {"b.py": "def bfgs(): pass"})
    assert reused() == 1
    (out / "students/a/results.json").unlink()
    assert reused() == 2  # It is written again from the stored result.
    assert (out / "students/a/results.json").exists()
    (out / "students/a/work.json").unlink()
    assert reused() == 1
    assert reused(settings=Settings(seed=1)) == 0


def test_a_text_cell_that_becomes_code_is_graded_again(tmp_path, in_this_process):
    def total(cell_type):
        imports, start, rest = NO_SLIP.partition("def newton")
        parts = [("code", imports), (cell_type, start + rest)]
        cells = [{"cell_type": kind, "metadata": {}, "source": text} for kind, text in parts]
        notebook = json.dumps({"cells": cells, "metadata": {}, "nbformat": 4})
        folder = write_files(tmp_path / "in", {"a.ipynb": notebook})
        return grade_class(Request(folder, tmp_path / "out")).rows[0].total

    assert 0 < total("raw") < 10
    assert total("code") == 10


def test_a_changed_check_regrades(tmp_path, monkeypatch):
    monkeypatch.setattr(kit, "PACKAGE", write_files(tmp_path, {"check.py": "1"}))
    before = grader_digest("lab12", Settings())
    write_files(tmp_path, {"check.py": "2"})
    assert grader_digest("lab12", Settings()) != before


def test_installing_an_extra_package_regrades(tmp_path, monkeypatch, classroom):
    settings, files = (
        Settings(extra_packages=["course_tools"]),
        {"a.py": worth(1), "b.py": worth(2)},
    )
    before = grader_digest("lab12", settings)
    assert "course_tools is among the extra_packages" in classroom(files, settings=settings).remarks
    monkeypatch.syspath_prepend(write_files(tmp_path / "site", {"course_tools.py": ""}))
    assert grader_digest("lab12", settings) != before
    assert "course_tools" not in classroom(files, settings=settings).remarks


def test_a_second_run_into_one_folder_is_refused(tmp_path):
    folder, out = write_files(tmp_path / "in", {"a.py": "x"}), tmp_path / "out"
    with Store(out, "lab12").claimed():
        done = run(command("grade", folder, "--out", out))
    assert (done.returncode, "Another run is grading into" in done.stderr) == (1, True)
    assert not (out / "students").exists()


def test_a_file_that_is_open_in_excel_is_named(classroom, monkeypatch):
    def replace(draft, path, real=os.replace):
        if path.name == "grades.csv":
            raise PermissionError(13, "Access is denied")
        real(draft, path)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(UsageError, match=r"grades\.csv\. If it is open in Excel"):
        classroom({"a.py": worth(1), "b.py": worth(2)})


def test_what_windows_reserves_or_adds_does_no_harm(tmp_path, classroom):
    write_files(tmp_path / "out", {"desktop.ini": ""})
    done = classroom({"Con/lab12.py": worth(1), "nul.x.py": worth(2)})
    assert [row["total"] for row in done.grades.values()] == ["1", "2"]
    assert sorted(path.name[:4] for path in done.out.glob("students/*")) == ["Con_", "nul_"]


def test_adjustments_survive_regrading_and_other_labs(tmp_path, in_this_process):
    folder, out = write_files(tmp_path / "in", {"a.py": NO_SLIP}), tmp_path / "out"
    grade_class(Request(folder, out))
    with open(out / "adjustments.csv", "a") as file:
        file.write("a,2,a fair <b>appeal\n")
    with Store(out, "another").claimed():
        assert not (out / "adjustments.csv").exists()
    grade_class(Request(folder, out, settings=Settings(seed=3)))
    assert (read_grades(out)["a"]["total"], read_grades(out)["a"]["adjustment"]) == ("12", "2")
    assert "a fair &lt;b&gt;appeal" in (out / "students/a/report.html").read_text()
    assert json.loads((out / "students/a/results.json").read_text())["score"] == 12


def test_grading_one_file_loses_nobodys_results(tmp_path, in_this_process):
    folder, out = write_files(tmp_path / "in", {"a.py": "x", "b.py": "x"}), tmp_path / "in" / "out"
    grade_class(Request(folder, out))
    grade_class(Request(folder / "a.py", out))
    assert [path.name for path in (out / "students").iterdir()] == ["a"]
    assert grade_class(Request(folder, out)).reused == 2
    assert list(read_grades(out)) == ["a", "b"]


@pytest.mark.parametrize(
    ("files", "words"),
    [({"grades.csv": "mine"}, "did not write"), ({".newton-lab.json": '{"format": 2}'}, "newer")],
)
def test_a_folder_that_is_not_ours_is_left_alone(tmp_path, files, words):
    out = write_files(tmp_path / "out", files)
    with pytest.raises(UsageError, match=words):
        grade_class(Request(write_files(tmp_path / "in", {"a.py": "x"}), out))
    assert {path.name: path.read_text() for path in out.iterdir()} == files


def test_errors_come_without_a_traceback(tmp_path):
    done = run(command("grade", tmp_path / "absent", "--out", tmp_path / "out"))
    assert (done.returncode, done.stderr) == (
        1,
        f"Error: There is no file or folder {tmp_path}/absent.\n",
    )


def heed_ctrl_c():
    """Tests that run as a background job would pass on an order to ignore it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_a_stopped_run_goes_on_where_it_was(tmp_path):
    files = {f"s_{100 + n}_{5000 + n}_lab12.py": NO_SLIP + f"# {n}" for n in range(12)}
    files["[bold]=x_LATE_200_6000_lab12.py"] = "def newton(:"
    export = "Student,ID,Lab 12 (1)\nPoints Possible,,100\nS,100,\nT,300,\n"
    folder, out = write_files(tmp_path / "in", files), tmp_path / "out"
    write_files(tmp_path, {"export.csv": export})
    grade = command(
        "grade", folder, "--out", out, "--gradebook", tmp_path / "export.csv", "--jobs", 1
    )
    for kept, stop in ((2, signal.SIGKILL), (5, signal.SIGINT)):
        with subprocess.Popen(
            grade, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
        ) as process:
            while len(list(out.glob("students/*/record.json"))) < kept and process.poll() is None:
                time.sleep(0.02)
            process.send_signal(stop)
            said = process.stderr.read()
        assert not (out / "grades.csv").exists()
    assert (process.returncode, "Traceback" in said) == (130, False)
    assert f"of 13 students are kept in {out}. Run the same command again" in said
    done = run(grade)
    assert done.returncode == 0, done.stderr
    assert "; 0 unchanged" not in done.stdout
    assert "[bold]=x" in done.stdout
    assert 'Filled in the column "Lab 12 (1)", out of 100.' in done.stdout
    grades = read_grades(out)
    assert [row["total"] for row in grades.values()] == ["0"] + ["10"] * 12
    assert (grades["200"]["status"], grades["200"]["late"]) == ("syntax_error", "yes")
    assert (out / "gradebook.csv").read_text() == export.replace("S,100,\nT,300,", "S,100,20")
