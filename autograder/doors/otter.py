"""Grades the submission in Otter's folder, and leaves the results for its test files."""

import json
import sys
from pathlib import Path

from autograder.doors.deadline import lateness_in
from autograder.doors.hosted import grade_folder
from autograder.reports.otter import problems_for_otter
from autograder.settings import Settings


def main(root: Path, *ignored: str) -> None:
    settings = Settings.from_snapshot()
    result = grade_folder(root, settings, *ignored)
    lateness = lateness_in(root, settings.late, result.max_points)
    text = json.dumps(problems_for_otter(result, lateness))
    (root / "results" / "problems.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), *sys.argv[2:])
