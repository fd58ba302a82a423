"""Reads dates and times as platforms and instructors write them. It never guesses at 01/02."""

import re
from datetime import datetime

YEAR_FIRST = re.compile(
    r"(\d{4})\D(\d\d?)\D(\d\d?)\D+(\d\d?)\D(\d\d)(?:[:-](\d\d)[.\d]*)? ?(Z|UTC|[-+]\d\d:?\d\d)?"
)
MONTHS = "january february march april may june july august september october november december"
CLOCK = re.compile(r"\b(\d{4}),?\s+(\d\d?)[:_.h]?(\d\d)(?::\d\d)?(?:\s?([ap])\.?m\.?)?$")


def read_time(text: str) -> datetime | None:
    """Such as 2026-12-01 21:15, or Dec 1, 2026 915 PM. It has a zone only if the text has."""
    try:
        return _year_first(text.strip()) or _in_english(text.strip().lower())
    except ValueError:
        return None


def _year_first(text: str) -> datetime | None:
    if not (match := YEAR_FIRST.fullmatch(text)):
        return None
    stamp, zone = " ".join(match.groups("0")[:6]), (match[7] or "").replace("UTC", "Z")
    return datetime.strptime(stamp + zone, "%Y %m %d %H %M %S" + ("%z" if zone else ""))


def _in_english(text: str) -> datetime | None:
    if not (clock := CLOCK.search(text)):
        return None
    words = set(re.findall(r"\w+", text[: clock.start()]))
    months = [n for n, name in enumerate(MONTHS.split(), 1) if words & {name, name[:3], name[:4]}]
    days = [int(word) for word in words if word.isdecimal()]
    if len(months) != 1 or len(days) != 1:
        return None
    hour = int(clock[2])
    if clock[4]:
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    return datetime(int(clock[1]), months[0], days[0], hour, int(clock[3]))
