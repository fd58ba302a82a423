"""One problem of Newton Lab, for Otter. The zip holds a copy for each, with its own POSITION.

Otter runs only an empty stand-in. The first of these files has the engine grade the submission
in a process of its own, and each then reports its part of the results.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from otter.test_files import ExceptionTestFile, test_case

OK_FORMAT = False
POSITION = 0
ROOT = Path.cwd().parent
FILES = ROOT / "source" / "files"

if os.environ.get("NEWTON_LAB_GRADED") != str(ROOT):
    command = [sys.executable, "-m", "autograder.entry.otter", str(ROOT)]
    subprocess.run(command, cwd=FILES / "checker", check=True)
    os.environ["NEWTON_LAB_GRADED"] = str(ROOT)

problem = json.loads((ROOT / "results" / "problems.json").read_text(encoding="utf-8"))[POSITION]
name = problem["name"]

# Otter would quote the line of this file that raises, which tells a student nothing.
ExceptionTestFile._generate_error_message = lambda self, error: str(error)


@test_case(name="Public checks", points=0, success_message=problem["public"])
def test_public() -> None:
    if not problem["passes_in_public"]:
        raise AssertionError(problem["public"])


# A case earns all of its points or none, so partial credit takes one case of each kind.
@test_case(name=f"Earned {problem['earned']:g}", points=problem["earned"], hidden=True)
def test_earned() -> None:
    """Always passes: the engine has already worked out its points."""


if problem["is_short"]:

    @test_case(name=f"Lost {problem['lost']:g}", points=problem["lost"], hidden=True)
    def test_lost() -> None:
        raise AssertionError(problem["hidden"])
