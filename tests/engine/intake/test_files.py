"""However one student's work is saved or packed, the same program comes out."""

import stat
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SOLUTION, notebook, seeded, write_files, zipped

from autograder.engine import kit
from autograder.engine.intake import files as limits
from autograder.engine.intake.files import File, folder_files
from autograder.engine.intake.program import take_in
from autograder.engine.lab.catalog import outline
from autograder.engine.result import Status

SOURCE = SOLUTION + "\n# Café, “quoted”\n"
CLEAN = SOURCE.encode()
STUB = (kit.ASSIGNMENT / "lab12.py").read_bytes()


def intake(files):
    return take_in([File.of(*item) for item in files.items()], "lab12", outline("lab12").functions)


FORMS = {
    "copy mark": {"Lab12 (1).py": CLEAN},
    "attempt number": {"lab12-2.py": CLEAN},
    "txt": {"lab12.py.txt": CLEAN},
    "another name": {"quasi_newton.py": CLEAN, "notes.txt": b"hello"},
    "nested": {"a/b/lab12.py": CLEAN},
    "mac zip": {"a.zip": zipped({"x/lab12.py": CLEAN, "__MACOSX/x/._lab12.py": b"\0\5"})},
    "zip in a zip": {"a.zip": zipped({"b.ZIP": zipped({"lab12.py": CLEAN})})},
    "strays": {
        "lab12.py": CLEAN,
        "numpy.py": b"1/0",
        "plot.png": b"\x89PNG",
        "test_lab12.py": b"x",
    },
    "beside the stub": {"lab12.py": STUB, "lab12 (1).py": CLEAN},
    "beside a draft": {"lab12.py": CLEAN, "lab12_old.py": CLEAN + b"x = 1"},
    "identical copies": {"lab12.py": CLEAN, "lab12 (1).py": CLEAN.replace(b"\n", b"\r\n")},
    "checkpoint": {
        "z.zip": zipped({"lab12.py": CLEAN, ".ipynb_checkpoints/lab12.py": CLEAN + b"x"})
    },
    "crlf": {"lab12.py": CLEAN.replace(b"\n", b"\r\n")},
    "notebook as py": {"lab12.py": notebook(SOURCE)},
    **{
        encoding: {"lab12.py": SOURCE.encode(encoding)}
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_source(form):
    program = intake(FORMS[form]).program
    assert [text for _, text in program.cells] == [SOURCE]
    assert "numpy.py" not in program.files


def test_a_notebook_with_magics_and_scratch_cells_earns_full_marks(grade):
    cells = [
        "%matplotlib inline\n!ls",
        "%%time\n" + SOURCE,
        "what is this ( ?",
        "bfgs = 3\nnewton?",
    ]
    assert grade({"Lab 12.ipynb": notebook(*cells)}).points == 50


def test_other_work_that_was_passed_over_is_flagged_if_points_are_lost(grade):
    draft = b"def newton(Df, D2f, x0, tol, maxiter): pass"
    flags = grade({"lab12.py": draft, "lab12_final.py": CLEAN}, only=1).attention
    assert "other work too: lab12_final.py" in flags[-1]
    assert not grade({"lab12.py": CLEAN, "lab12_old.py": draft}, only=1).attention


def test_a_syntax_error_in_a_notebooks_function_names_the_cell(grade):
    result = grade({"lab12.ipynb": notebook("x = 1", "def newton(x)\n    pass")})
    assert result.status is Status.SYNTAX_ERROR
    assert "lab12.ipynb, cell 3, line 1" in result.notes[0]


def test_the_work_may_lie_in_a_helper_that_a_platform_renamed(grade):
    files = {"lab12-1.py": b"from methods import *", "methods-1.py": SOURCE.encode("utf-16")}
    assert grade(files).points == 50


@pytest.mark.parametrize(
    ("files", "status", "words"),
    [
        (
            {"lab12.py": CLEAN, "lab12 (1).py": CLEAN + b"x = 1"},
            "ambiguous",
            "lab12.py and lab12 (1).py",
        ),
        ({"lab12.pdf": b"%PDF-1.4"}, "no_code", "lab12.pdf"),
        ({"lab12.py": b"%PDF-1.4 def newton"}, "no_code", "lab12.py is really a PDF"),
        ({"lab12.py": b"{\\rtf1\ndef newton"}, "no_code", "lab12.py is really rich text"),
        ({"lab12.py": b""}, "no_code", "lab12.py (empty)"),
        ({"lab12.ipynb": b'{"cells": ['}, "no_code", "lab12.ipynb"),
        ({"lab12.zip": b"not a zip"}, "no_code", "a damaged zip"),
        ({}, "no_code", "Files found: none"),
        ({"lab12.py": CLEAN + b"#" * 2**20}, "refused", "more than 1 MB of code"),
        ({"/".join("a" * 40): CLEAN}, "refused", "nested more than 30"),
        ({"a.zip": zipped({str(n): "" for n in range(5001)})}, "refused", "more than 5000 files"),
        (
            {"a.zip": zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": "x"})})})},
            "refused",
            "zips are nested",
        ),
    ],
)
def test_what_cannot_be_graded_says_why(files, status, words):
    found = intake(files)
    assert (found.program, found.status) == (None, status)
    assert words in found.note


@pytest.mark.parametrize(
    ("limit", "words"),
    [("MAX_UNPACKED_BYTES", "unpacks to more"), ("MAX_ARCHIVE_BYTES", "is larger than")],
)
def test_large_archives_are_refused(monkeypatch, limit, words):
    monkeypatch.setattr(limits, limit, 2000)
    assert words in intake({"a.zip": zipped({"lab12.py": CLEAN})}).note


def test_links_are_never_followed(tmp_path):
    secret = write_files(tmp_path / "secret", {"lab12.py": CLEAN})
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "lab12.py").symlink_to(secret / "lab12.py")
    (tmp_path / "in" / "more").symlink_to(secret)
    link = zipfile.ZipInfo("lab12.py")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    on_disk = take_in(list(folder_files(tmp_path / "in")), "lab12", ["newton"])
    for found in (on_disk, intake({"a.zip": zipped({link: str(secret / "lab12.py")})})):
        assert found.status is Status.NO_CODE
        assert "a link, not followed" in found.note


@seeded
@given(st.lists(st.sampled_from(["..", ".", "/", "\\", "a", "C:", "é"]), max_size=8))
def test_no_archive_path_leads_outside(parts):
    archive = zipped({"lab12.py": CLEAN, "".join(parts) + "/helper.py": b"x = 1"})
    for name in intake({"a.zip": archive}).program.files:
        assert not name.startswith("/")
        assert ".." not in name.split("/")
        assert ":" not in name


@seeded
@given(st.integers(0, 10**6), st.binary(min_size=1, max_size=4))
def test_a_damaged_archive_gives_the_source_or_a_reason(place, damage):
    archive = zipped({"lab12.py": "def newton(): pass\n"})
    place %= len(archive)
    found = intake({"a.zip": archive[:place] + damage + archive[place + len(damage) :]})
    assert found.program.cells[0][1] == "def newton(): pass\n" if found.program else found.note
