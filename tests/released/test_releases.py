"""What was written against a release (17497d0, 34ebf79, 0249553), or stored by one, still works."""

import importlib
import json
import zipfile

import pytest
from support import RELEASE_1, read_csv, read_grades

from autograder.course.folder.old_records import as_format_3
from autograder.course.marking.page.server import make_app
from autograder.course.marking.page.session import MarkingSession
from autograder.course.settings_file import load_settings
from autograder.engine.lab.catalog import load_lab
from autograder.engine.result import Result
from autograder.engine.settings import Settings

RELEASE_2 = RELEASE_1.with_name("release_2")
RELEASE_3 = RELEASE_1.with_name("release_3")
RELEASES = (RELEASE_1, RELEASE_2, RELEASE_3)
every_release = pytest.mark.parametrize(
    "interface",
    [json.loads((folder / "interface.json").read_text()) for folder in RELEASES],
    ids=["1", "2", "3"],
)


@every_release
def test_every_name_can_still_be_imported(interface):
    for module, names in interface["names"].items():
        assert set(names.split()) <= set(dir(importlib.import_module(module))), module


@every_release
def test_every_check_keeps_its_name_and_its_number(interface):
    for name, problems in interface["checks"].items():
        lab = load_lab(name)
        for problem, released in zip(lab.problems, problems.values(), strict=True):
            assert " ".join(check.name for check in lab.checks_of(problem)).startswith(released)


def test_a_record_of_format_1_keeps_its_feedback():
    stored = json.loads((RELEASE_2 / "record.json").read_text())["result"]
    result = Result.from_dict(as_format_3(stored))
    inverse, slip = (finding for problem in result.problems for finding in problem.findings)
    assert (result.points, inverse.cause, inverse.cost) == (45, "forms an inverse", 1)
    assert [place.line for place in inverse.places + slip.places] == [53, 182]
    assert slip.script == stored["problems"][3]["checks"][0]["script"] != ""
    assert Result.from_dict(json.loads(json.dumps(result.to_dict()))) == result


def test_its_settings_file_gives_the_defaults():
    assert load_settings(RELEASE_1 / "settings.toml") == Settings(points={"lab12": [10] * 5})


def test_its_grading_folder_opens_whole(tmp_path, newton_lab):
    zipfile.ZipFile(RELEASE_1 / "graded_class.zip").extractall(tmp_path)
    out = tmp_path / "grades"
    records = {path.parent.name: json.loads(path.read_text()) for path in out.rglob("record.json")}
    points = {n: Result.from_dict(as_format_3(r["result"])).points for n, r in records.items()}
    assert points == {"dfp": 13.5, "right": 50, "gone": 0}
    before = read_grades(out)
    kept = [out / "adjustments.csv", *out.glob("earlier/lab12/students/gone/*")]
    contents = [path.read_bytes() for path in kept]

    newton_lab("grade", "class", "--out", out, "--no-reports")
    assert [path.read_bytes() for path in kept] == contents
    before["dfp"] |= {"problem_2": "7", "total": "18.5"}  # DFP earns what a wrong formula earns.
    before["dfp"]["note"] = read_grades(out)["dfp"]["note"]
    assert "it earned 13.5, and now earns 16" in before["dfp"]["note"]
    for student, row in read_grades(out).items():
        assert list(row.items())[: len(before[student])] == list(before[student].items())


def test_a_folder_of_the_second_release_opens_whole_and_can_be_marked(tmp_path, newton_lab):
    zipfile.ZipFile(RELEASE_2 / "graded_class.zip").extractall(tmp_path)
    out = tmp_path / "grades"
    before = read_grades(out)
    assert [row["total"] for row in before.values()] == ["48", "51"]
    newton_lab("grade", "class", "--out", out, "--no-reports")
    for student, row in read_grades(out).items():  # No adjustment is taken to be out of date.
        assert row == before[student]
    assert "Recorded 2 students" in newton_lab("release", "--out", out)


def test_the_marks_and_releases_of_the_third_release_open_whole(tmp_path, newton_lab):
    zipfile.ZipFile(RELEASE_3 / "graded_class.zip").extractall(tmp_path)
    out = tmp_path / "grades"
    kept = {path: path.read_bytes() for path in [*out.glob("marks/*"), *out.glob("releases/*/*.*")]}
    grades, changes = read_grades(out), read_csv(out / "changes.csv")
    client = make_app(MarkingSession(out, "one"), "t").test_client()
    pages = "".join(client.get(f"/t/student/{number}").text for number in (1, 2, 3))
    assert "Say what h is" in pages and "(overruled)" in pages
    assert "did not note how" in newton_lab("update", "--out", out, fails=True)
    (tmp_path / "export.csv").write_text(
        "Student,ID,Simpson (1)\nPoints Possible,,100\nA,101,96\nB,102,78\nC,103,99\n"
    )
    options = ["--lab", "./simpson", "--gradebook", "export.csv", "--config", "settings.toml"]
    said = newton_lab("grade", "class", "--out", out, *options)
    changes[0]["cause"] += "; a new version of the kit or the lab"
    assert (read_grades(out), read_csv(out / "changes.csv")) == (grades, changes)
    assert [row["Simpson (1)"] for row in read_csv(out / "gradebook-changes.csv")] == ["100", "94"]
    assert "left as it is. Our report shows our total: C (103), 99" in said
    assert "On your earlier submission: Bonus" in (out / "students/102/report.html").read_text()
    assert {path: path.read_bytes() for path in kept} == kept
