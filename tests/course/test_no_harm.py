"""Nobody is docked or overwritten by mistake, and nothing that a person wrote is lost unseen."""

import errno
import os
import zipfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from click.testing import CliRunner
from support import SOLUTION, read_grades, saved, worth, write_files, zipped

from autograder.cli import main
from autograder.course.folder.request import Request
from autograder.course.platforms.spreadsheet import read_number
from autograder.course.reports.terminal import print_outcome
from autograder.course.run.grade_class import grade_class
from autograder.engine.errors import UsageError
from autograder.engine.settings import Late, Settings

STRICT, DUE = Settings(late=Late(percent_per_day=10)), datetime(2026, 12, 1, 23, 59)
ON_MOODLE = {"Student A_1_assignsubmission_file/lab12.py": worth(50)}
ON_BLACKBOARD = {"Lab 12_a_attempt_2026-12-03-21-15-00_lab12.py": worth(50)}
ENGLISH = (
    "Identifier,Full name,Status,Allow submissions from,Due date,Cut-off date,Grade,Maximum grade,"
    "Grade can be changed,Last modified (submission),Last modified (grade),Feedback comments"
)
GERMAN = (
    "ID,Name,Status,Beginn,Fällig,Ende,Bewertung,Bestwertung,Änderbar,Abgabe,Geändert,Kommentar"
)


def worksheet(titles, due, status="Submitted"):
    cells = ["Participant 1", "Student A", status, "", due, "", "", "50", "Yes"]
    return saved([titles.split(","), [*cells, "5 December 2026, 9:15 PM", "-", "Well done"]])


def total(done):
    return next(iter(done.grades.values()))["total"]


@pytest.mark.parametrize("titles", [ENGLISH, GERMAN])
@pytest.mark.parametrize(
    ("own", "due", "adjustments", "expected"),
    [
        ("8 December 2026, 11:59 PM", DUE, None, "50"),
        ("4 December 2026, 11:59 PM", DUE, None, "45"),
        ("1 December 2026, 11:59 PM", datetime(2026, 12, 6), None, "50"),
        ("1 December 2026, 11:59 PM", None, None, "30"),
        ("8 December 2026, 11:59 PM", DUE, "student,due\n1,2026-12-03", "40"),
        ("8. Dezember 2026, 23:59", DUE, None, "50"),
    ],
)
def test_a_moodle_override_counts(classroom, titles, own, due, adjustments, expected):
    done = classroom(ON_MOODLE, worksheet(titles, own), adjustments, due=due, settings=STRICT)
    assert total(done) == expected
    assert done.upload[0] == titles.rpartition(",")[0]
    assert "Well done" not in done.upload[1]


def test_a_later_due_beats_a_moodle_extension(classroom):
    export = worksheet(ENGLISH, "", "Submitted - 2 days late - Extension granted until: then")
    assert total(classroom(ON_MOODLE, export, due=DUE, settings=STRICT)) == "40"
    assert total(classroom(ON_MOODLE, export, due=datetime(2026, 12, 6), settings=STRICT)) == "50"


@pytest.mark.parametrize("titles", ["student,due date", "Student ID,Due_Date", "Name,New deadline"])
def test_obvious_titles_are_read(classroom, titles):
    done = classroom(ON_BLACKBOARD, None, f"{titles}\na,2026-12-04", due=DUE, settings=STRICT)
    assert (total(done), done.outcome.warnings) == ("50", [])


@pytest.mark.parametrize("title", ["score", "points", ""])
def test_a_column_that_is_not_used_is_named(classroom, title):
    done = classroom(ON_BLACKBOARD, None, f"student,points,{title},blank\na,-1,7,")
    assert total(done) == "49"
    assert [f"column 3, {title!r}, is not understood" in w for w in done.outcome.warnings] == [True]


def test_several_files_are_merged_and_a_copied_line_counts_once(classroom):
    files = {"one": "student,points\na,-1", "two": "student;points\nA;-1\na;-2,5"}
    done = classroom(ON_BLACKBOARD, None, files)
    assert total(done) == "46.5"
    assert "two, line 2 is the same as" in done.remarks


def test_the_folders_own_adjustments_are_not_passed_over_in_silence(classroom):
    out = classroom(ON_BLACKBOARD).out
    assert "was not applied" not in classroom(ON_BLACKBOARD, None, "student,points\na,1").remarks
    write_files(out, {"adjustments.csv": "student,points\na,-5"})
    assert (
        "adjustments.csv was not applied" in classroom(ON_BLACKBOARD, None, "id,pts\na,1").remarks
    )


def test_an_option_given_twice_is_pointed_out():
    done = CliRunner().invoke(main, ["rubric", "--lab", "lab12a", "--lab", "lab12"])
    assert "--lab was given 2 times" in done.stderr


def test_forgotten_options_are_named_with_the_way_back(classroom, capsys):
    settings = replace(STRICT, seed=7, points={"lab12": [5.0] * 5, "lab12a": [1.0] * 5})
    classroom(ON_BLACKBOARD, settings=settings, config=Path("/course.toml"), due=DUE)
    done = classroom(ON_BLACKBOARD)
    (warning,) = done.outcome.warnings
    for words in (
        "seed was 7, and is now 12",
        "points.lab12 was [5, 5, 5, 5, 5]",
        "CONFIG=",
        "DUE=",
    ):
        assert words in warning
    assert "lab12a" not in warning
    assert "seed was 7" in (done.out / "index.html").read_text()
    print_outcome(Request(done.out, done.out), done.outcome)
    assert capsys.readouterr().out.splitlines()[-1].startswith("WARNING: The settings differ")
    assert classroom(ON_BLACKBOARD).outcome.warnings == []


def test_those_whom_the_bulk_upload_will_miss_are_named(classroom):
    groups = {f"{name}_assignsubmission_file/lab12.py": worth(5) for name in ("Team_7", "Default")}
    done = classroom(groups)
    assert "yourself: Default (students/Default/report.html)." in done.remarks
    assert "Moodle 4.1" in done.remarks
    assert zipfile.ZipFile(done.out / "feedback.zip").namelist() == [
        "Team_7_assignsubmission_file/report.html"
    ]
    done = classroom({"a_101_9001_lab12.py": worth(5), "b_102_text.html": "<p>Sorry"})
    assert "yourself: b (students/102/report.html)." in done.remarks
    assert "Moodle" not in done.remarks
    assert zipfile.ZipFile(done.out / "feedback.zip").namelist() == ["a_101_9001_lab12.py"]


@pytest.mark.parametrize(
    "name",
    ["students/a/report.html", "students/a/results.json", "feedback.zip", "similar.html"],
)
def test_a_damaged_file_is_made_again(classroom, name):
    path = classroom(ON_BLACKBOARD).out / name
    size = path.stat().st_size
    path.write_bytes(b"\0" * size)
    classroom(ON_BLACKBOARD)
    assert path.stat().st_size == size
    assert path.read_bytes().strip(b"\0")


def test_a_full_disk_names_the_file_and_keeps_the_old_one(classroom, monkeypatch):
    out, real = classroom(ON_BLACKBOARD).out, Path.write_bytes

    def write_bytes(path, content):
        if "grades.csv" in path.name:
            real(path, content[:5])
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    with pytest.raises(UsageError, match=r"No space left on device: cannot write .*grades\.csv"):
        classroom(ON_BLACKBOARD)
    assert read_grades(out)["a"]["total"] == "50"
    assert not list(out.glob(".*.draft"))


def test_the_terminal_counts_the_absent_and_the_overview_lists_them(classroom, capsys):
    rows = "".join(f"Student {n},{n},\n" for n in range(101, 601))
    done = classroom({"student101_101_9001_lab12.py": worth(5)}, f"Student,ID,Lab 12 (1)\n{rows}")
    print_outcome(Request(done.out, done.out), done.outcome)
    text = capsys.readouterr().out
    assert f"and {499 - text.count('; Student ') - 1} more in the overview" in text
    assert len(text) < 2000
    assert "Student 600" in (done.out / "index.html").read_text()


def test_blackboards_upload_has_the_exports_suffix(classroom, tmp_path):
    table = [["Username", "Lab 12 [Total Pts: 50 Score] |7"], ["a", ""]]
    export = write_files(tmp_path, {"gc.xls": saved(table, "utf-16", "\t")}) / "gc.xls"
    done = classroom(ON_BLACKBOARD, gradebook=export)
    assert done.outcome.upload == "gradebook.xls"
    assert (done.out / "gradebook.xls").read_bytes() == (done.out / "gradebook.csv").read_bytes()


@pytest.mark.parametrize(
    "pattern",
    [
        "1-70 - N0000002 - Student A- Dec 1, 2026 {} PM - lab12.py",
        "1-70_N0000002_Student A_Dec 1, 2026 {} PM_lab12.py",
        "1-70 - second - Student A - Dec 1, 2026 {} PM/lab12.py",
    ],
)
def test_an_id_in_a_brightspace_name_tells_namesakes_apart(classroom, pattern):
    export = (
        "OrgDefinedId,Username,Last Name,First Name,Lab 12 Points Grade <Numeric MaxPoints:50>,"
        "End-of-Line Indicator\n#N0000001,#first,A,Student,,#\n#N0000002,#second,A,Student,,#\n"
    )
    done = classroom({pattern.format("915"): worth(1), pattern.format("10_15"): worth(40)}, export)
    assert done.upload[1:] == ["#N0000002,#second,40,#"]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((cell, 1500) for cell in ("1,500.00", "1.500,00", "1 500", "1\u202f500,0", "1'500.00")),
        ("1,500,000", 1.5e6),
        ("2,125", 2.125),
        ("1,50,0", None),
    ],
)
def test_thousands_may_be_marked(cell, value):
    assert read_number(cell) == value


def test_a_maximum_that_could_be_two_numbers_is_refused(classroom):
    export = 'Student,ID,Lab 12 (1)\nPoints Possible,,"{}"\nA,101,\n'
    files = {"a_101_9001_lab12.py": worth(25)}
    assert classroom(files, export.format("1,500.00")).upload[-1] == "A,101,750"
    with pytest.raises(UsageError, match=r"could be 1\.5 or 1500"):
        classroom(files, export.format("1,500"))


def test_functions_under_other_names_are_graded_in_a_class_too(in_this_process, tmp_path):
    source = (
        "import numpy as np\n" + SOLUTION[SOLUTION.index("def newton") : SOLUTION.index("def bfgs")]
    )
    work = zipped(
        {
            "a.py": "from __future__ import annotations\n"
            + source.replace("def newton", "def newton_task1")
        }
    )
    folder = write_files(tmp_path, {"class.zip": work})
    grade_class(Request(folder / "class.zip", folder / "out", reports=False))
    assert read_grades(folder / "out")["a"]["problem_1"] == "9"
