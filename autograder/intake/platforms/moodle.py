"""`<name>_<id>_assignsubmission_file/<file>`. In a group assignment both are the group's."""

import re

from autograder.intake.submissions import Entries, Platform, Sorted, Student, Submission, renamed

# Those who are in no group share a folder with no number.
NAME = re.compile(
    r"(?P<folder>(?P<name>.*?)(?:_(?P<id>\d*))?_assignsubmission_(?P<kind>[a-z]+))"
    r"(?:_(?P<file>.*))?",
    re.S,
)


def sort(entries: Entries) -> Sorted:
    submissions: dict[tuple[str, str], Submission] = {}
    matches = {name: match for name in entries if (match := NAME.fullmatch(name))}
    for name, match in matches.items():
        who = match["name"] or "No group"
        student = Student(match["id"] or who, who, platform=Platform.MOODLE)
        submission = submissions.setdefault((student.id, who), Submission([student]))
        submission.files += renamed(entries[name], match["file"] or "")
        # Moodle skips the feedback for a folder with no number.
        if match["id"] and (match["kind"] == "file" or not submission.report_path):
            submission.report_path = f"{match['folder'] if match['file'] else name}/report.html"
    return list(submissions.values()), [name for name in entries if name not in matches]
