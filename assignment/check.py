"""Run the public checks: `python check.py`, or `python check.py 2` for problem 2 alone."""

import sys
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
if sys.version_info < (3, 10):  # noqa: UP036 - students bring their own Python
    sys.exit("The checks need Python 3.10 or newer.")
# Look in the checker's folder in place of this one, where a numpy.py would hide the real NumPy.
sys.path = [str(FOLDER / "checker"), *(p for p in sys.path if Path(p).resolve() != FOLDER)]

from autograder.doors import student  # noqa: E402

if __name__ == "__main__":
    sys.exit(student.main(FOLDER))
