"""How late a submission is, and what that costs."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from autograder.engine.settings import Late


@dataclass(frozen=True)
class Lateness:
    is_late: bool = False
    #: None if the platform says only that it is late.
    by: timedelta | None = None
    penalty: float = 0.0

    @property
    def amount(self) -> str:
        """Such as "1 d 2 h 5 min"."""
        minutes = math.ceil(self.by / timedelta(minutes=1)) if self.by else 0
        parts = ((minutes // 1440, "d"), (minutes // 60 % 24, "h"), (minutes % 60, "min"))
        return " ".join(f"{size} {unit}" for size, unit in parts if size)

    @property
    def label(self) -> str:
        return f"{self.amount} late".strip() if self.is_late else ""


ON_TIME = Lateness()


def overdue(submitted: datetime, due: datetime) -> timedelta:
    """A time without a zone is taken as this machine's. The minute `due` is still on time."""
    sent, deadline = (
        time.replace(second=0, microsecond=0).astimezone() for time in (submitted, due)
    )
    return sent - deadline


def charge(by: timedelta, policy: Late | None, lab_points: float) -> Lateness:
    if by <= timedelta(0):
        return ON_TIME
    if not policy or by <= timedelta(minutes=policy.grace_minutes):
        return Lateness(True, by)
    percent = min(math.ceil(by / timedelta(days=1)) * policy.percent_per_day, policy.max_percent)
    return Lateness(True, by, round(lab_points * percent / 100, 4))
