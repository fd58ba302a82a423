"""`python check.py`."""

import argparse
import os
import shutil
import sys
from pathlib import Path

from autograder.engine.feedback.text import Style, as_text
from autograder.engine.feedback.wording import students_summary
from autograder.engine.result import counted
from autograder.engine.settings import Settings
from autograder.entry.student import check_folder

MAX_WIDTH = 100


def main(folder: Path) -> int:
    problem, file, wants_report = _arguments()
    if sys.stderr.isatty():
        print("Checking. Tracing a failure to its line can take some seconds.", file=sys.stderr)
    try:
        graded = check_folder(folder, problem, file, pictures=wants_report)
    except KeyboardInterrupt:
        return 130
    result, style = graded.result, _style()
    lines = [
        as_text(result, style, with_hidden=False),
        "",
        *style.wrap(students_summary(result)),
    ]
    if wants_report:
        from autograder.engine.feedback.pages import student_report

        page = folder / "report.html"
        page.write_text(student_report(None, graded, Settings.from_snapshot()), encoding="utf-8")
        lines.append(f"Open the report in a browser: {page}")
    encoding = sys.stdout.encoding or "ascii"
    print("\n".join(lines).encode(encoding, errors="replace").decode(encoding))
    problems = counted(result.problems)
    passes = all(check.passed for problem in problems for check in problem.checks)
    return 0 if passes and not any(problem.departures for problem in problems) else 1


def _arguments() -> tuple[int | None, Path | None, bool]:
    parser = argparse.ArgumentParser(description="Run the lab's public checks.")
    parser.add_argument("problem", nargs="?", default="", help="check only this problem")
    parser.add_argument("file", nargs="?", default="", help="check this script or notebook")
    parser.add_argument("--report", action="store_true", help="write report.html, with pictures")
    given = parser.parse_intermixed_args()
    words = [word for word in (given.problem, given.file) if word]
    problems = [int(word) for word in words if word.isdecimal()]
    files = [Path(word) for word in words if not word.isdecimal()]
    if len(problems) > 1 or len(files) > 1:
        parser.error("give at most one problem and one file")
    return next(iter(problems), None), next(iter(files), None), given.report


def _style() -> Style:
    is_wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    has_colour = is_wanted and sys.stdout.isatty()
    if has_colour and os.name == "nt":
        os.system("")  # Running any command switches the console's colour codes on.
    columns = shutil.get_terminal_size((MAX_WIDTH, 0)).columns
    return Style(min(columns, MAX_WIDTH), has_colour)
