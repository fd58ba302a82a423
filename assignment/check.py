"""Runs the public checks.

In a terminal: `python check.py`, or `python check.py 2` for Problem 2 alone.
In a notebook: `from check import check`, and then `check()` or `check(2)`.
"""

# Any Python 3 must be able to read this file, so that an old one is told what to do.
import contextlib
import importlib
import sys
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parent
CHECKER = FOLDER / "checker"


def check(problem: "int | None" = None) -> None:
    """Check the functions as they now are in this notebook, and show the result."""
    try:
        with entry("notebook") as notebook:
            notebook.check(FOLDER, problem)
    except SystemExit as refusal:
        print(refusal)


@contextlib.contextmanager
def entry(name: str) -> Any:
    """One of the checker's ways in. Meanwhile a numpy.py in this folder cannot hide NumPy."""
    if sys.version_info < (3, 10):  # noqa: UP036 - students bring their own Python
        version = sys.version.split()[0]
        sys.exit("This is Python " + version + "; install Python 3.10 or newer, and use that.")
    if not CHECKER.is_dir():
        sys.exit("Unzip the whole lab: check.py needs the folder `checker` beside it.")
    original = list(sys.path)
    others = [path for path in original if Path(path).resolve() != FOLDER]
    sys.path[:] = [str(CHECKER), *others, str(CHECKER / "libraries")]
    try:
        yield importlib.import_module("autograder.entry." + name)
    finally:
        sys.path[:] = original


if __name__ == "__main__":
    with entry("terminal") as terminal:
        status = terminal.main(FOLDER)
    if "IPython" not in sys.modules:  # After `%run check.py`, an exit would look like a crash.
        sys.exit(status)
