"""One check of Newton Lab, for Otter. The zip holds a copy for each, with its own POSITION.

Otter runs only an empty notebook. The first of these files has the engine grade the submission
in a process of its own, and each then reports its part of the results.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from otter.test_files import test_case

OK_FORMAT = False
POSITION = 0
ROOT = Path.cwd().parent
FILES = ROOT / "source" / "files"
RESULTS = ROOT / "results" / "results.json"

if os.environ.get("NEWTON_LAB_GRADED") != str(ROOT):
    not_the_students = ["tests", "__init__.py", *(path.name for path in FILES.iterdir())]
    subprocess.run(
        [sys.executable, "-m", "autograder.doors.hosted", str(ROOT), *not_the_students],
        cwd=FILES / "checker",
        check=True,
    )
    os.environ["NEWTON_LAB_GRADED"] = str(ROOT)

results = json.loads(RESULTS.read_text(encoding="utf-8"))
check = results["tests"][POSITION]
name = f"{check['number']} {check['name']}"
preface = results["output"] + "\n\n" if POSITION == 0 else ""


class Feedback(Exception):
    """Otter prints this after the line that raises it."""


@test_case(
    name=check["number"],
    points=float(check["max_score"]),
    hidden=check["visibility"] != "visible",
    success_message=preface or None,
    failure_message=preface + "\n" + check["output"],
)
def test_check() -> None:
    if check["status"] != "passed":
        raise Feedback("see the message above")
