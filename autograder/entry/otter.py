"""Grades the submission in Otter's folder, and leaves the results for its test files."""

import json
import sys
from pathlib import Path

from autograder.engine.feedback.otter import problems_for_otter
from autograder.engine.settings import Settings
from autograder.entry.hosted import SENT, grade_folder
from autograder.entry.metadata import lateness_in


def main(root: Path) -> None:
    if not (root / SENT).is_dir():
        sys.exit("This version of Otter ran the submission itself. Use Otter 7.")
    settings = Settings.from_snapshot()
    result = grade_folder(root, settings, SENT)
    lateness = lateness_in(root, settings.late, result.max_points)
    text = json.dumps(problems_for_otter(result, lateness))
    (root / "results" / "problems.json").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
