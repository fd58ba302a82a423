"""Installed from a wheel, the kit lies among the libraries that student code may read."""

import os
import site
import sys

from support import FAULTY, read_grades, run, unavailable, unzip, write_files

from autograder.engine import kit


def test_the_installed_kit_grades_and_stays_closed(tmp_path):
    built = run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=kit.ROOT
    )
    assert built.returncode == 0, built.stderr
    run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv"])
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    unzip(next(tmp_path.glob("*.whl")), packages)
    write_files(packages, {"libraries.pth": site.getsitepackages()[0], "neighbour.txt": "open"})
    paths = [
        "neighbour.txt",
        "autograder/bundled/solutions/lab12.py",
        "autograder/labs/lab12/hidden/bfgs.py",
    ]
    spy = "".join(f"open({str(packages / path)!r}).read()\n" for path in paths)
    write_files(tmp_path, {"spy.py": spy + FAULTY, "quick.toml": "[slips]\nsearch = false"})
    python = tmp_path / "venv" / "bin" / "python"
    done = run(
        [python, "-m", "autograder", "grade", "spy.py", "--config", "quick.toml"],
        cwd=tmp_path,
        env=os.environ | {"COLUMNS": "300"},
    )
    assert read_grades(tmp_path / "build" / "grades")["spy"]["total"] == "16", done.stderr
    if "does not enforce" in done.stdout:
        unavailable("this system does not confine student code")
    assert [f"spy.py, line {n}:" in done.stdout for n in (1, 2, 3)] == [False, True, True]
