"""Works out each student's lateness from whatever the download and the gradebook say."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from autograder.course.platforms.export import ExportRow
from autograder.course.platforms.submissions import CANVAS_DOWNLOADS, Platform, Submission
from autograder.engine.judge.words import count
from autograder.engine.late import ON_TIME, Lateness, charge, overdue
from autograder.engine.result import Adjustment
from autograder.engine.settings import Late

ON_CANVAS = (
    "Canvas's download gives no times, so nothing was taken for lateness. "
    "Canvas has a late policy of its own, which it applies to the grades that you import."
)
NO_DEADLINE = (
    "The settings have a late policy, but no deadline is known. Give one with DUE= (--due)."
)


@dataclass
class Deadlines:
    due: datetime | None
    policy: Late | None
    lab_points: float
    #: The submissions that could not be held to a deadline, for want of a time or of a deadline.
    _untimed: list[Platform] = field(default_factory=list)
    _lacks_deadline: bool = False

    def lateness(
        self, submission: Submission, lines: Sequence[ExportRow], adjustments: Sequence[Adjustment]
    ) -> tuple[Lateness, list[str]]:
        """By the adjustments; or else by the later of DUE and the student's own date."""
        if not submission.files:
            return Lateness(submission.marked_late), []
        # Of a group's members, the one who is least late.
        line = min(
            lines, key=lambda each: (each.is_late, each.late_by or timedelta(0)), default=None
        )
        sent = submission.submitted or (line.submitted if line else None)
        extensions = [each.due for each in adjustments if each.due]
        deadlines = extensions or [*filter(None, [self.due, *(each.due for each in lines)])]
        if sent and deadlines:
            amounts = [overdue(sent, deadline) for deadline in deadlines]
            if not extensions:  # Of an extension, Moodle says only how late the work was for it.
                amounts += [each.late_by or timedelta(0) for each in lines if each.has_extension]
            return charge(min(amounts), self.policy, self.lab_points), []
        is_late = submission.marked_late or bool(line and line.is_late)
        if extensions:
            return Lateness(is_late), ["Has an extension, but the time of submission is not known."]
        if line and line.late_by:
            return charge(line.late_by, self.policy, self.lab_points), []
        if not sent:
            self._untimed.append(submission.platform)
        elif not (line and line.submitted):
            self._lacks_deadline = True
        return Lateness(True) if is_late else ON_TIME, []

    def remarks(self) -> list[str]:
        remarks = [NO_DEADLINE] if self.policy and self._lacks_deadline else []
        if self._untimed and (self.due or self.policy):
            remarks.append(
                ON_CANVAS
                if any(platform in CANVAS_DOWNLOADS for platform in self._untimed)
                else f"No time is known for {count(len(self._untimed), 'submission')}, so "
                f"{'DUE' if self.due else 'the late policy'} was not applied there."
            )
        return remarks
