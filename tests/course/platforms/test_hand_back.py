"""feedback.zip goes into each platform's bulk upload as it is."""

import ast
import io
import zipfile
from dataclasses import replace

import nbformat
import pytest
from support import FAULTY, NO_SEARCH, edited, notebook, worth, write_files, zipped

from autograder.course.folder.request import Request
from autograder.course.run.grade_class import grade_class
from autograder.engine.lab.catalog import load_lab

ATTACK = "</pre><script>1</script>\n```\n\r\x0cimport os\u2028import sys"


def contents(out):
    with zipfile.ZipFile(out / "feedback.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(
    "returned",
    [
        {
            "Student A_1_assignsubmission_file/x/lab12.py": "Student A_1_assignsubmission_file/",
            "Team 2_2_assignsubmission_file_lab12.py": "Team 2_2_assignsubmission_file/",
        },
        {
            "1-7 - Student A - Dec 1, 2026 915 PM/a.py": "1-7 - Student A - Dec 1, 2026 915 PM/",
            "2-7 - B - Dec 1, 2026 915 PM - a.py": "2-7 - B - Dec 1, 2026 915 PM - ",
        },
    ],
    ids=["moodle", "brightspace"],
)
def test_each_report_goes_under_the_name_that_was_downloaded(classroom, returned):
    done = classroom({name: worth(17 + n) for n, name in enumerate(returned)})
    assert contents(done.out) == {
        f"{prefix}report.html": (done.out / f"students/{n}/report.html").read_bytes()
        for n, prefix in enumerate(returned.values(), 1)
    }


def test_other_sources_get_the_reports_by_name(classroom):
    done = classroom({"a<b/lab12.py": worth(1), "c.py": worth(2)})
    assert [name[:3] for name in contents(done.out)] == ["a_b", "c.h"]


def test_canvas_gets_each_students_own_kind_of_file(tmp_path, in_this_process):
    source = edited("import numpy", f"raise ValueError({ATTACK!r})\nimport numpy", source=FAULTY)
    files = {
        "a_101_5001_helper.txt": "notes",
        "a_101_5002_lab12.py": source,
        "b_LATE_102_5003_lab12.ipynb": notebook(source),
        "c_103_5004_work.zip": zipped({"lab12.py": "def newton(): pass"}),
        "d_104_5005_scan.pdf": "x",
    }
    folder, out = write_files(tmp_path / "in", files), tmp_path / "out"
    outcome = grade_class(
        Request(folder, out, settings=replace(NO_SEARCH, hidden_results="hidden"))
    )
    script, book, archive = (contents(out).pop(name) for name in list(files)[1:4])
    assert list(contents(out)) == list(files)[1:4]
    assert "hand these back yourself: d (students/104/report.html)." in outcome.remarks[-1]

    assert ast.dump(ast.parse(script)) == ast.dump(ast.parse(source))
    assert script.startswith(b"# Your score: 16 / 50")
    assert b"the DFP update, not BFGS" in script
    assert b"<script>" in script.partition(b"raise ValueError(")[0]
    assert b"Hidden checks, together" in script
    assert not [c for c in load_lab("lab12").checks if not c.public and c.title.encode() in script]

    first, *rest = nbformat.reads(book.decode(), nbformat.NO_CONVERT).cells
    assert rest[-1].source == source
    assert all(line.startswith("    ") for line in first.source.splitlines()[2:])
    assert zipfile.ZipFile(io.BytesIO(archive)).namelist() == ["report.html"]
