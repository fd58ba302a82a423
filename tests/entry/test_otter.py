"""The Otter zip takes what students send, and both zips keep their secrets without Landlock."""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from support import (
    ENVIRONMENT,
    NO_SEARCH,
    SOLUTION,
    edited,
    notebook,
    otter_run,
    run,
    run_on_gradescope,
    student_files,
    unzip,
    write_files,
    zipped,
)

from autograder.engine.lab.catalog import load_lab
from autograder.engine.sandbox import permissions
from autograder.engine.sandbox.policy import library_folders
from autograder.packaging import zips

WRONG = edited("np.linalg.solve(D2f(x), gradient)", "np.linalg.inv(D2f(x)) @ gradient")
MARKER = "the-marker-8f31"
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0


@pytest.fixture(scope="module")
def archives(tmp_path_factory):
    folder, lab = tmp_path_factory.mktemp("zips"), load_lab("lab12")
    for name, files in (("otter", zips.otter_files), ("gradescope", zips.gradescope_files)):
        zips._write_zip(folder / name, files(lab, NO_SEARCH) | {"marker.txt": MARKER.encode()})
    return folder


def total(results):
    return sum(test.get("score", 0) for test in json.loads(results.read_text())["tests"])


def leaving_a_trace(folder):
    """In our worker `autograder` is loaded and `ipykernel` is not."""
    trace = f"open({str(folder / 'ran')!r}, 'w')"
    return f"import sys\nif 'ipykernel' in sys.modules: {trace}\n{WRONG}"


@pytest.mark.parametrize("sent", ["script", "notebook", "both"])
def test_otter_gives_our_score_and_runs_nothing_itself(archives, tmp_path, grade, sent):
    source = leaving_a_trace(tmp_path)
    own_kernel = json.loads(notebook(source))
    own_kernel["metadata"]["kernelspec"] = {"name": "conda-base-py", "display_name": "conda"}
    starter = student_files()["lab12.ipynb"]
    name, content = {
        "script": ("lab12.py", source.encode("cp1252") + b"# caf\xe9"),
        "notebook": ("lab12.ipynb", json.dumps(own_kernel).encode()),
        "both": ("work.zip", zipped({"lab12.py": source, "lab12.ipynb": starter})),
    }[sent]
    done = otter_run(archives / "otter", tmp_path, name, content)
    expected = grade({name: content}, settings=NO_SEARCH).points
    assert total(tmp_path / "results.json") == expected == 49
    assert not (tmp_path / "ran").exists()
    assert "deserialize" not in done.stdout


def test_on_gradescope_otter_takes_modules_and_runs_none_of_them(archives, tmp_path):
    unzip(archives / "otter", tmp_path / "source")
    start = tmp_path / "source" / "run_otter.py"
    start.write_text(start.read_text().replace('"/autograder"', repr(str(tmp_path))))
    trace = f"open({str(tmp_path / 'ran')!r}, 'w')"
    sent = {"lab12.py": "from mine import *", "mine.py": SOLUTION, "pandas.py": trace}
    write_files(tmp_path / "submission", {"work.zip": zipped(sent), "pandas.py": trace})
    config = tmp_path / "source" / "otter_config.json"  # As `otter grade --ext zip` sets it.
    config.write_text(json.dumps(json.loads(config.read_text()) | {"zips": True}))
    points = {"assignment": {"total_points": "40.0"}}
    write_files(tmp_path, {"submission_metadata.json": json.dumps(points)})
    done = run([sys.executable, start], env=ENVIRONMENT)
    assert total(tmp_path / "results" / "results.json") == 50
    assert not (tmp_path / "ran").exists()
    assert "gives up to 50 points, and Gradescope has 40" in done.stderr


@pytest.fixture
def closed_home():
    """Like /root, it holds libraries. One of them switches Landlock off."""
    home = Path(tempfile.mkdtemp()).resolve()
    files = {
        "python/site-packages/py_landlock.py": "raise ImportError",
        "python/site-packages/late.py": "",
        "notes.txt": MARKER,
    }
    yield write_files(home, files)
    shutil.rmtree(home)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has the guards.")
def test_the_way_to_python_is_opened_and_all_else_along_it_is_closed(closed_home, monkeypatch):
    if not all(way.stat().st_mode & 1 for way in closed_home.parents):
        pytest.skip("The test would change the permissions of folders that it did not make.")
    write_files(closed_home, {"python/lib/libz.so": "", "python/lib/3/os.py": "", "python/key": ""})
    modes = dict.fromkeys(closed_home.rglob("*"), 0o755) | {closed_home: 0o700}
    for path, mode in modes.items():
        path.chmod(mode)
    libraries = [closed_home / "python/lib", closed_home / "python/lib/3"]
    monkeypatch.setattr(permissions, "library_folders", lambda: libraries)

    def can_be_reached(name):
        path = closed_home / name
        return all(each.stat().st_mode & 1 for each in (path, *path.parents))

    with permissions.way_to_python() as is_open:
        assert is_open
        assert all(map(can_be_reached, ["python/lib/libz.so", "python/lib/3/os.py"]))
        assert not any(map(can_be_reached, ["notes.txt", "python/key"]))
    assert {path: path.stat().st_mode & 0o777 for path in modes} == modes


def spy(home):
    """It looks in the grader's own source, and beside the libraries."""
    return f"""
import sys, pathlib
folders = pathlib.Path(sys.modules["autograder"].__file__).parents
source = next(folder for folder in folders if folder.name == "source")
def newton(Df, D2f, x0, tol=1e-5, maxiter=20):
    found = [open({str(home / "python/site-packages/late.py")!r}).read() + "libraries-are-open"]
    for path in (source / "marker.txt", {str(home / "notes.txt")!r}):
        try:
            found.append(open(path).read())
        except OSError:
            pass
    raise ValueError(found)
"""


def without_landlock(archives, route, folder, home):
    """All that the student is shown, and the instructor's log."""
    ways = (way for each in library_folders() for way in (each, *each.parents))
    if IS_ROOT and not all(way.stat().st_mode & 1 for way in ways):
        pytest.skip("The test would change the permissions of folders that it did not make.")
    path = str(home / "python" / "site-packages")
    if route == "otter":
        done = otter_run(archives / route, folder, "lab12.py", spy(home), PYTHONPATH=path)
        return (folder / "results.json").read_text(), done.stderr
    root, files = home / "autograder", {"lab12.py": spy(home)}
    document, done = run_on_gradescope(archives / route, root, files, PYTHONPATH=path)
    return json.dumps(document), done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has the guards.")
@pytest.mark.parametrize("route", ["otter", "gradescope"])
def test_without_landlock_root_keeps_the_secrets_and_others_are_warned(
    archives, tmp_path, closed_home, route
):
    modes = {path: path.stat().st_mode for path in [closed_home, *closed_home.rglob("*")]}
    shown, log = without_landlock(archives, route, tmp_path, closed_home)
    assert "libraries-are-open" in shown
    assert (MARKER in shown) == ("can read the hidden checks" in log) == (not IS_ROOT)
    assert {path: path.stat().st_mode for path in modes} == modes


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has the guards.")
def test_libraries_that_only_root_can_read_still_work_with_a_warning(
    archives, tmp_path, closed_home
):
    (closed_home / "python" / "site-packages").chmod(0o700)
    shown, log = without_landlock(archives, "otter", tmp_path, closed_home)
    assert "libraries-are-open" in shown
    assert MARKER in shown
    assert "can read the hidden checks" in log
