"""Reads the deadline and the assignment's points from Gradescope's submission_metadata.json."""

import json
from pathlib import Path
from typing import Any

from autograder.engine.intake.times import read_time
from autograder.engine.late import ON_TIME, Lateness, charge, overdue
from autograder.engine.settings import Late

METADATA = "submission_metadata.json"


def lateness_in(root: Path, policy: Late | None, lab_points: float) -> Lateness:
    """Never from the clock, since graders are run again. A group has its latest deadline."""
    try:
        metadata = _metadata(root)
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


def other_points(root: Path, lab_points: float) -> str:
    """A warning, if the assignment is worth too little. More may be for questions marked there."""
    try:
        metadata = _metadata(root)
        entered = float(metadata.get("total_points") or metadata["assignment"]["total_points"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return ""
    sizes = f"grader gives up to {lab_points:g} points, and Gradescope has {entered:g} in all"
    if entered > lab_points + 1e-3:
        print(f"This {sizes}. That is right if the rest are marked by hand there.")
    if entered > lab_points - 1e-3:
        return ""
    return (
        f"WARNING: this {sizes}, and does not scale the score. Enter {lab_points:g} as the "
        "autograder's points."
    )


def _metadata(root: Path) -> Any:
    return json.loads((root / METADATA).read_text(encoding="utf-8-sig"))


def _due(holder: dict[str, Any]) -> str:
    return (holder.get("assignment") or {}).get("due_date") or ""
