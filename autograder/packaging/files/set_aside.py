"""Moves the student's files to `sent/`, and leaves Otter an empty one to run in their place.

Otter would otherwise run the submission itself, beside the hidden checks and with no limits.
"""

import atexit
import os
import shutil
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
FOLDER, SENT = ROOT / "submission", ROOT / "sent"
NOT_THE_STUDENTS = ("checker", "tests", "__init__.py", ".OTTER_LOG")
EMPTY_NOTEBOOK = (
    '{"cells": [], "nbformat": 4, "nbformat_minor": 5,'
    ' "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}}}'
)

if not SENT.exists():
    SENT.mkdir()
    for path in list(FOLDER.iterdir()):
        if path.name not in NOT_THE_STUDENTS:
            path.rename(SENT / path.name)
    # `otter run` has by now chosen the only notebook, or else the only script.
    chosen = list(SENT.glob("[!.]*.ipynb")) or list(SENT.glob("[!.]*.py"))
    stand_in = FOLDER / (chosen[0].name if len(chosen) == 1 else "empty.ipynb")
    stand_in.write_text(EMPTY_NOTEBOOK if stand_in.suffix == ".ipynb" else "", encoding="utf-8")
    zipfile.ZipFile(FOLDER / "empty.zip", "w").close()  # For `otter grade --ext zip` to unpack.
    if os.name == "posix":  # Otter hides what the grader prints, and then deletes the folder.
        (ROOT / "results").mkdir(exist_ok=True)
        (warnings := ROOT / "results" / "warnings.txt").touch()
        atexit.register(shutil.copyfileobj, warnings.open(encoding="utf-8"), sys.stderr)
