"""What was written against release 1 (commit 17497d0), or stored by it, still works."""

import importlib
import json
import zipfile

from support import RELEASE_1, command, read_grades, run

from autograder.checks.catalog import load_lab
from autograder.result import Result
from autograder.settings import Settings
from autograder.settings_file import load_settings

INTERFACE = json.loads((RELEASE_1 / "interface.json").read_text())


def test_every_name_can_still_be_imported():
    for module, names in INTERFACE["names"].items():
        assert set(names.split()) <= set(dir(importlib.import_module(module))), module


def test_every_check_keeps_its_name_and_its_number():
    for name, problems in INTERFACE["checks"].items():
        lab = load_lab(name)
        for problem, released in zip(lab.problems, problems.values(), strict=True):
            assert " ".join(check.name for check in lab.checks_of(problem)).startswith(released)


def test_its_settings_file_gives_the_defaults():
    assert load_settings(RELEASE_1 / "settings.toml") == Settings(points={"lab12": [10] * 5})


def test_its_grading_folder_opens_whole(tmp_path):
    zipfile.ZipFile(RELEASE_1 / "graded_class.zip").extractall(tmp_path)
    out = tmp_path / "grades"
    records = {path.parent.name: json.loads(path.read_text()) for path in out.rglob("record.json")}
    points = {name: Result.from_dict(record["result"]).points for name, record in records.items()}
    assert points == {"dfp": 13.5, "right": 50, "gone": 0}
    before = read_grades(out)
    kept = [out / "adjustments.csv", *out.glob("earlier/lab12/students/gone/*")]
    contents = [path.read_bytes() for path in kept]

    done = run(command("grade", tmp_path / "class", "--out", out, "--no-reports"))
    assert done.returncode == 0, done.stderr
    assert [path.read_bytes() for path in kept] == contents
    for student, row in read_grades(out).items():
        assert list(row.items())[: len(before[student])] == list(before[student].items())
    assert read_grades(out)["dfp"]["total"] == "16"
