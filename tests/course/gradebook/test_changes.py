"""After a release, only what has changed goes out, and an edit in the platform is left alone."""

import json
import os
import time
import zipfile
from datetime import datetime

import pytest
from click.testing import CliRunner
from support import read_csv, worth, write_files

from autograder.cli import main
from autograder.course.folder.releases import release
from autograder.engine.errors import UsageError
from autograder.engine.settings import HandItem, LabSettings, Late, Settings

CLASS = {f"{name}_{101 + n}_{9001 + n}_lab12.py": worth(40) for n, name in enumerate("abcde")}
MARKS = "student,item,points,comment\n"


def export(*cells):
    rows = (
        f"{name.upper()},{101 + n},{cell}"
        for n, (name, cell) in enumerate(zip("abcdef", cells, strict=False))
    )
    return "Student,ID,Lab 12 (1)\nPoints Possible,,100\n" + "\n".join(rows)


def sent(out):
    """The causes, the grades and the feedback that go out."""
    causes = {row["student"]: row["cause"] for row in read_csv(out / "changes.csv")}
    grades = {row["ID"]: row["Lab 12 (1)"] for row in read_csv(out / "gradebook-changes.csv")[1:]}
    names = zipfile.ZipFile(out / "feedback-changes.zip").namelist()
    return causes, grades, sorted(name.split("_")[1] for name in names)


@pytest.fixture
def out(classroom):
    done = classroom(CLASS, export(*[""] * 6))
    assert not (done.out / "changes.csv").exists()
    assert "Recorded 5 students" in release(done.out)[0]
    return done.out


def test_each_change_goes_out_once_with_its_cause(classroom, out):
    uploaded = export(*["80"] * 5, "")
    assert sent(classroom(CLASS, uploaded).out) == ({}, {}, [])
    kept = (out / "students/101/report.html").read_bytes()

    files = CLASS | {"a_101_9001_lab12.py": worth(45), "f_106_9006_lab12.py": worth(10)}
    write_files(out, {"marks/ta.csv": MARKS + "102,comment,1,Neat\n104,comment,,Well laid out"})
    for _ in range(2):
        done = classroom(files, uploaded, "student,points\n103,-2")
        assert sent(out) == (
            {
                "101": "resubmitted",
                "102": "a marker",
                "103": "an adjustment",
                "106": "graded for the first time",
            },
            {"101": "90", "102": "82", "103": "76", "106": "20"},
            ["101", "102", "103", "104", "106"],
        )
    assert read_csv(out / "changes.csv")[0] == {
        "student": "101",
        "old": "40",
        "new": "45",
        "cause": "resubmitted",
    }
    assert len(done.upload) == 8 == len(zipfile.ZipFile(out / "feedback.zip").namelist()) + 2
    release(out)
    assert (out / "releases/1/students/101/report.html").read_bytes() == kept
    assert not (out / "gradebook-changes.csv").exists()
    uploaded = export("90", "82", "76", "80", "80", "20")
    assert sent(classroom(files, uploaded, "student,points\n103,-2").out) == ({}, {}, [])


def test_an_edit_in_the_platform_stands_unless_our_result_changed_too(classroom, out):
    files = CLASS | {"b_102_9002_lab12.py": worth(45), "c_103_9003_lab12.py": worth(45)}
    done = classroom(files, export("95", "95", "80", "80.00", "80"))
    assert sent(out)[1] == {"102": "90", "103": "90"}
    assert done.upload[2:] == ["A,101,95", "B,102,90", "C,103,90", "D,104,80", "E,105,80"]
    (clash,) = done.outcome.warnings
    assert clash.endswith("ours replaces it: B (102), 95 by 90.")


def test_a_setting_and_a_new_version_are_named(classroom, monkeypatch):
    files = {"Lab 12_a_attempt_2026-12-02-01-00-00_lab12.py": worth(40)}
    due = datetime(2026, 12, 1)
    out = classroom(files, due=due).out
    release(out)
    classroom(files, due=due, settings=Settings(late=Late(10)))
    assert read_csv(out / "changes.csv")[0]["cause"].startswith(
        "a setting (late.percent_per_day was"
    )

    path = out / "releases/1/release.json"
    record = json.loads(path.read_text())
    record["students"]["a"] |= {"kit": "older", "total": 39, "parts": [39, 0, 0]}
    path.write_text(json.dumps(record))
    classroom(files, due=due)
    assert read_csv(out / "changes.csv")[0]["cause"] == "a new version of the kit or the lab"
    path.write_text(json.dumps(record | {"format": 3}))
    with pytest.raises(UsageError, match="newer Newton Lab"):
        classroom(files, due=due)


def test_only_what_the_last_run_put_in_the_uploads_is_released(classroom):
    settings = Settings(labs={"lab12": LabSettings(by_hand=[HandItem("style", "Style", 50)])})
    out = classroom(CLASS, settings=settings).out
    assert "Nothing new is ready" in release(out)[-1]
    write_files(out, {"marks/ta.csv": MARKS + "101,style,5,"})
    classroom(CLASS, settings=settings)
    write_files(out, {"marks/ta.csv": MARKS + "101,style,6,\n102,style,5,"})
    assert "Marks have changed since" in release(out)[0]
    classroom(CLASS, export(*[""] * 5), settings=settings)
    assert sent(out)[0] == {"101": "a marker", "102": "graded for the first time"}


def test_a_folder_that_was_never_graded_cannot_be_released(tmp_path):
    with pytest.raises(UsageError, match="Run `grade` into it first"):
        release(tmp_path / "nowhere")
    assert not (tmp_path / "nowhere").exists()


def test_a_lab_that_is_named_must_be_the_one_that_was_graded(out):
    def said(command, lab):
        return CliRunner().invoke(main, [command, "--out", str(out), "--lab", lab]).output

    assert "Nothing new is ready" in said("release", "lab12")
    for command in ("release", "mark"):
        assert "holds the results of lab12" in said(command, "lab12a")


RESENT = CLASS | {"a_101_9001_lab12.py": worth(45)}
UPLOADED = export(*["80"] * 5)


def test_a_change_is_sent_until_an_upload_has_held_it(classroom, out):
    classroom(RESENT, reports=False)
    assert "uploads lack 1 grade" in release(out)[0]
    assert not list(out.glob("releases/2/gradebook*"))
    classroom(RESENT, UPLOADED, reports=False)
    assert "uploads lack 1 report" in release(out)[0]
    assert sent(classroom(RESENT, export("90", *["80"] * 4)).out) == ({}, {}, ["101"])


@pytest.mark.parametrize("cell", ["80", ""], ids=["fresh export", "blank cell"])
def test_a_resubmission_that_cannot_run_is_never_recorded_as_a_zero(classroom, out, cell):
    classroom(CLASS | {"a_101_9001_lab12.py": ""}, export(cell, *["80"] * 4))
    assert sent(out)[:2] == ({"101": "resubmitted; not in the upload"}, {})
    release(out)
    assert sent(classroom(CLASS, UPLOADED).out)[:2] == ({}, {})
    classroom(RESENT, UPLOADED)
    assert read_csv(out / "changes.csv")[0]["old"] == "40"


def test_grades_are_rescaled_when_the_columns_points_change(classroom, out):
    done = classroom(CLASS, UPLOADED.replace(",,100", ",,20"))
    causes, grades, _ = sent(out)
    assert ({*causes.values()}, [*grades.values()]) == (
        {"the column's points have changed"},
        ["16"] * 5,
    )
    assert "Edited" not in done.remarks


def test_a_cell_that_is_as_it_was_before_the_upload_is_sent_again_with_a_warning(classroom):
    out = classroom(CLASS, export("0", *[""] * 4)).out
    release(out)
    (warning,) = classroom(CLASS, export("0", "", "80", "80", "80")).outcome.warnings
    assert "Either the import skipped these, or someone set them" in warning
    assert warning.endswith("A (101), 0 by 80; B (102), a blank by 80.")
    assert sent(out)[1] == {"101": "80", "102": "80"}


def test_an_export_from_before_the_release_resends_nothing_and_is_named(classroom, out, tmp_path):
    (warning,) = classroom(CLASS, gradebook=tmp_path / "gradebook").outcome.warnings
    assert "ago (" in warning and "before the last release" in warning
    assert sent(out) == ({}, {}, [])


def test_a_lower_grade_on_late_work_may_be_canvass_own_deduction(classroom):
    release(out := classroom({"a_LATE_101_9001_lab12.py": worth(40)}, export("")).out)
    for points, upload in ((40, {}), (45, {"101": "90"})):
        done = classroom({"a_LATE_101_9001_lab12.py": worth(points)}, export("72"))
        assert "either Canvas took its own late deduction, or someone edited" in done.remarks
        assert sent(out)[1] == upload


def test_moodles_gradebook_is_told_from_its_worksheet(classroom):
    table = "Vorname,Nachname,E-Mail,Aufgabe: Lab 12,Zuletzt geladen\nA,B,a@b.c,-,1790000000"
    with pytest.raises(UsageError, match="Moodle's gradebook.*Download grading worksheet"):
        classroom(CLASS, table)


def test_another_lab_in_the_same_folder_is_not_moved_in_silence(classroom, out):
    (warning,) = classroom(CLASS, lab="lab12a").outcome.warnings
    assert "This folder held lab12" in warning and str(out / "earlier" / "lab12") in warning


def test_update_repeats_the_last_run_wherever_the_course_has_moved(
    classroom, newton_lab, tmp_path, monkeypatch
):
    files = {f"class/{name}": text for name, text in CLASS.items()}
    files |= {"export.csv": UPLOADED.replace("Lab 12", "Newton"), "own.toml": "seed = 7"}
    course = write_files(tmp_path / "course", files | {"more.csv": "student,points\n102,1"})
    monkeypatch.chdir(course)
    options = ["--gradebook", "export.csv", "--column", "Newton", "--config", "own.toml"]
    newton_lab("grade", "class", "--adjustments", "more.csv", *options)
    monkeypatch.chdir(tmp_path)
    out = course.rename(tmp_path / "moved") / "build/grades"
    write_files(out, {"marks/ta.csv": MARKS + "101,comment,1,Neat"})
    os.utime(tmp_path / "moved/export.csv", (0, time.time() - 3.5 * 86400))
    said = newton_lab("update", "--out", out)
    assert "which was saved 3 days ago" in said and "Graded 0; 5 unchanged" in said
    assert "settings differ" not in said
    assert [row["Newton (1)"] for row in read_csv(out / "gradebook.csv")[1:4]] == ["82", "82", "80"]
    fresh = (tmp_path / "moved/export.csv").rename(tmp_path / "fresh.csv")
    assert "export.csv, which is not there" in newton_lab("update", "--out", out, fails=True)
    assert "was saved" not in newton_lab("update", "--out", out, "--gradebook", fresh)
