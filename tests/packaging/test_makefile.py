"""The Makefile refuses an old Python before it builds anything with it."""

from support import run, write_files

from autograder.engine import kit


def test_an_old_python_is_refused_with_advice_and_leaves_nothing_behind(tmp_path):
    old = write_files(tmp_path, {"python3.9": "#!/bin/sh\nexit 1\n"}) / "python3.9"
    old.chmod(0o755)
    done = run(["make", "grade", f"PYTHON={old}", f"VENV={tmp_path / 'venv'}"], cwd=kit.ROOT)
    assert done.returncode != 0
    assert "needs Python 3.10 or newer" in done.stderr
    assert "make grade PYTHON=" in done.stderr
    assert not (tmp_path / "venv").exists()
