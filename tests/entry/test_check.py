"""`python check.py`, in the unzipped student zip."""

import os
import pty
import subprocess
import sys

import pytest
from support import (
    NO_PLUGINS,
    SOLUTION,
    edited,
    line_of,
    notebook,
    run,
    student_folder,
    write_files,
)

from autograder.engine.lab.catalog import lab_names, load_lab
from autograder.engine.sandbox.source.portability import portability_warnings
from autograder.packaging.derived import solution_source

INSTRUCTORS_LIBRARIES = ("click", "rich", "pydantic", "yaml", "py_landlock", "pyseccomp")
WRONG_SIGN = edited("x = x - z", "x = x + z")


@pytest.fixture
def folder(tmp_path):
    return student_folder(tmp_path)


def check(folder, *arguments, **variables):
    return run([sys.executable, "check.py", *arguments], cwd=folder, env=os.environ | variables)


@pytest.mark.parametrize("name", lab_names())
def test_the_public_checks_need_none_of_the_instructors_libraries(tmp_path, name):
    student_folder(tmp_path, name)
    write_files(tmp_path, {f"checker/{m}.py": "raise ImportError" for m in INSTRUCTORS_LIBRARIES})
    write_files(tmp_path, {f"{name}.py": solution_source(name)})
    done = run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, env=NO_PLUGINS)
    assert f"{sum(check.public for check in load_lab(name).checks)} passed" in done.stdout
    assert "Hidden checks are worth" in done.stdout


def test_the_stub_gets_one_line_a_problem(folder):
    done = check(folder)
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.count("Not written yet") == 5
    assert len(done.stdout.splitlines()) <= 10


def test_a_failure_is_told_in_full_with_a_script_that_runs(folder):
    write_files(folder, {"lab12.py": WRONG_SIGN, "numpy.py": "1 / 0"})
    done = check(folder, "4", COLUMNS="70")
    feedback, script = done.stdout.split("variables.")
    assert (done.returncode, "Problem 1" in feedback, "\x1b" in feedback) == (1, False, False)
    assert f"Line {line_of(WRONG_SIGN, 'x = x + z')}: x = x + z" in feedback
    assert max(len(line) for line in feedback.splitlines() if "Line " not in line) <= 70

    (folder / "numpy.py").unlink()
    pasted = run([sys.executable, "-i"], cwd=folder, input=script.partition("Public checks")[0])
    assert ("Error" in pasted.stderr, pasted.stdout[:8]) == (False, "(array([")


def test_a_terminal_gets_colour(folder):
    ours, theirs = pty.openpty()
    environment = {"TERM": "xterm", "HOME": os.environ["HOME"]}
    subprocess.run([sys.executable, "check.py", "1"], cwd=folder, stdout=theirs, env=environment)
    assert b"\x1b[1;33mTODO" in os.read(ours, 1000)
    os.close(ours), os.close(theirs)


def test_the_report_has_pictures_and_needs_no_further_library(folder):
    libraries = folder / "checker" / "libraries"
    assert len(list(libraries.glob("*/LICENSE*"))) == 2
    for carried in list(libraries.iterdir()):  # Ahead of the installed ones.
        carried.rename(folder / "checker" / carried.name)
    write_files(folder, {"lab12.py": WRONG_SIGN})
    assert "report.html" in check(folder, "--report").stdout
    page = (folder / "report.html").read_text()
    assert (page.count("data:image/png"), page.count("<figure")) == (2, 4)
    assert 'id="score">26 / 28.5<' in page


def test_the_file_is_chosen_as_the_grader_would_choose_it(folder):
    touched = edited(
        'raise NotImplementedError("Problem 1 Incomplete")',
        "pass",
        source=(folder / "lab12.py").read_text(),
    )
    write_files(folder, {"lab12.py": touched, "Lab12 (1).ipynb": notebook(SOLUTION)})
    done = check(folder, "4", COLUMNS="100")
    assert done.returncode == 0
    assert "Checked Lab12 (1).ipynb, which the grader would choose" in done.stdout
    assert "Not written yet" in check(folder, "lab12.py", "4").stdout
    write_files(folder, {"lab12.ipynb": notebook(WRONG_SIGN)})
    assert "More than one file could be your lab12.py" in check(folder).stderr


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"scipy/__init__.py": "", "scipy-1.9.3.dist-info/x": ""}, "need scipy 1.11 or newer; run"),
        (
            {"sitecustomize.py": "import sys; sys.modules['matplotlib'] = None"},
            "install --upgrade matplotlib`",
        ),
        ({"sitecustomize.py": "import sys; sys.modules['numpy'] = None"}, "need numpy 1.26"),
        ({"numpy.py": "raise ImportError('no DLL')"}, "cannot import numpy (no DLL); run"),
        (
            {"matplotlib.py": "raise ImportError('no DLL')"},
            "cannot import matplotlib (no DLL); run",
        ),
        (
            {"sitecustomize.py": "import sys; sys.version_info = (3, 9)"},
            "install Python 3.10 or newer",
        ),
    ],
)
def test_what_is_missing_gets_one_sentence(folder, files, words):
    done = check(folder, PYTHONPATH=str(write_files(folder / "site" / "packages", files)))
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (1, "", False)
    assert words in done.stderr.splitlines()[-1]


def test_what_an_older_grader_lacks_is_named_with_its_line(folder):
    write_files(folder, {"lab12.py": "import datetime\nnow = lambda: datetime.UTC\n" + SOLUTION})
    assert (
        "lab12.py, line 2 works here, but Python 3.10 lacks datetime.UTC"
        in check(folder, "1").stdout
    )


@pytest.mark.skipif(sys.version_info < (3, 11), reason="Python 3.10 has no newer syntax")
@pytest.mark.parametrize(
    ("code", "line"),
    [
        ("x = 1\ny = a[*b]", 2),
        ("try:\n    pass\nexcept* OSError:\n    pass\nx = 1", 3),
        ("%time x = 1\nfrom enum import StrEnum", 2),
        ("from itertools import batched\ny = a[(*b, 1)]", None),
    ],
)
def test_only_what_the_grader_cannot_supply_gets_a_warning(code, line):
    warnings = portability_warnings([("a.py", code)], {"unused.py": b"import tomllib"})
    assert [each.partition(" works")[0] for each in warnings] == [f"a.py, line {line}"] * bool(line)
