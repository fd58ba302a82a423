"""Grades the submission in a Gradescope-shaped folder, and writes results/results.json.

Gradescope's `run_autograder` runs `python -m autograder.doors.hosted ROOT`.
"""

import sys
from pathlib import Path

from autograder.checks.catalog import lab_names, load_lab
from autograder.doors.deadline import METADATA, lateness_in
from autograder.grading import Grader
from autograder.intake.files import folder_files
from autograder.reports.feedback import printable
from autograder.reports.gradescope import results_json
from autograder.result import Result
from autograder.sandbox.launcher import Launcher
from autograder.sandbox.policy import Policy
from autograder.settings import Settings

PRIVATE = ("source", "results", "submission", METADATA)


def grade_folder(root: Path, settings: Settings, *ignored: str) -> Result:
    """`ignored` names what the platform itself put among the student's files."""
    (root / "results").mkdir(exist_ok=True)
    private = tuple(root / name for name in PRIVATE if (root / name).exists())
    for path in private:  # Where there is no Landlock, this keeps the unprivileged worker out.
        path.chmod(path.stat().st_mode & 0o700)
    files = [f for f in folder_files(root / "submission") if f.path.parts[0] not in ignored]
    with Launcher() as launcher:
        grader = Grader(load_lab(lab_names()[0]), settings, launcher, Policy(private))
        result = grader.grade_files(files).result
    for line in [*result.attention, *(f"Not enforced: {each}" for each in result.not_enforced)]:
        print(ascii(printable(line)))
    return result


def main(root: Path) -> None:
    settings = Settings.from_snapshot()
    result = grade_folder(root, settings)
    draft = root / "results" / "results.draft"
    lateness = lateness_in(root, settings.late, result.max_points)
    draft.write_text(results_json(result, settings, lateness=lateness), encoding="utf-8")
    draft.replace(draft.with_suffix(".json"))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
