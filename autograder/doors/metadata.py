"""Reads how late a submission is from Gradescope's submission_metadata.json."""

import json
from pathlib import Path
from typing import Any

from autograder.intake.times import read_time
from autograder.late import ON_TIME, Lateness, charge, overdue
from autograder.settings import Late

METADATA = "submission_metadata.json"


def lateness_in(root: Path, policy: Late | None, lab_points: float) -> Lateness:
    """Never from the clock, since graders are run again. A group has its latest deadline."""
    try:
        metadata = json.loads((root / METADATA).read_text(encoding="utf-8-sig"))
        sent = read_time(metadata["created_at"])
        deadlines = [_due(user) or _due(metadata) for user in metadata.get("users") or [{}]]
        times = [time for text in deadlines if (time := read_time(text))]
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        sent, times = None, []
    if sent and times:
        return charge(min(overdue(sent, time) for time in times), policy, lab_points)
    if policy:
        print(f"{METADATA} gives no time or no deadline, so nothing was taken for lateness.")
    return ON_TIME


def _due(holder: dict[str, Any]) -> str:
    return (holder.get("assignment") or {}).get("due_date") or ""
