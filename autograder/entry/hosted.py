"""Grades the submission in a Gradescope-shaped folder, and writes results/results.json.

Gradescope's `run_autograder` runs `python -m autograder.entry.hosted ROOT`.
"""

import contextlib
import sys
from pathlib import Path

from autograder.engine.feedback.gradescope import results_json
from autograder.engine.feedback.wording import printable
from autograder.engine.grading import Grader
from autograder.engine.intake.files import folder_files
from autograder.engine.lab.catalog import shipped_lab
from autograder.engine.result import Result
from autograder.engine.sandbox.launcher import Launcher
from autograder.engine.sandbox.permissions import needs_permissions, way_to_python
from autograder.engine.sandbox.policy import Policy
from autograder.engine.sandbox.worker.confinement import PROTECTIONS
from autograder.engine.settings import Settings
from autograder.entry.metadata import METADATA, lateness_in, other_points

#: Where the Otter zip moves the student's files.
SENT = "sent"
PRIVATE = ("source", "results", "submission", SENT, METADATA)
EXPOSED = (
    "WARNING: student code can read the hidden checks and the seed here. This system has no "
    "Landlock, and file permissions cannot take its place unless the grader runs as root, with a "
    "Python whose own files any user may read."
)


def grade_folder(root: Path, settings: Settings, work: str = "submission") -> Result:
    (root / "results").mkdir(exist_ok=True)
    private = tuple(root / name for name in PRIVATE if (root / name).exists())
    for path in private:  # Where there is no Landlock, this keeps the unprivileged worker out.
        path.chmod(path.stat().st_mode & 0o700)
    files = list(folder_files(root / work))
    way = way_to_python() if needs_permissions() else contextlib.nullcontext(False)
    with way as has_no_privilege, Launcher() as launcher:
        grader = Grader(shipped_lab(), settings, launcher, Policy(private))
        result = grader.grade_files(files).result
    for line in [*result.attention, *(f"Not enforced: {each}" for each in result.not_enforced)]:
        print(ascii(printable(line)))
    lacking = {name for name, words in PROTECTIONS.items() if words in result.not_enforced}
    if "files" in lacking and ("user" in lacking or not has_no_privilege):
        _warn(root, EXPOSED)
    if mismatch := other_points(root, result.max_points - result.max_by_hand):
        _warn(root, mismatch)
    return result


def _warn(root: Path, warning: str) -> None:
    """Otter hides what is printed here, so its zip shows the file when it ends."""
    print(warning)
    with (root / "results" / "warnings.txt").open("a", encoding="utf-8") as log:
        print(warning, file=log)


def main(root: Path) -> None:
    settings = Settings.from_snapshot()
    result = grade_folder(root, settings)
    draft = root / "results" / "results.draft"
    lateness = lateness_in(root, settings.late, result.max_points)
    draft.write_text(results_json(result, settings, lateness=lateness), encoding="utf-8")
    draft.replace(draft.with_suffix(".json"))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
