"""Reads dates and times as platforms and instructors write them. It never guesses at 01/02."""

import re
from datetime import datetime

YEAR_FIRST = re.compile(
    r"(\d{4})\D(\d\d?)\D(\d\d?)\D+(\d\d?)\D(\d\d)(?:[:-](\d\d)[.\d]*)? ?(Z|UTC|[-+]\d\d:?\d\d)?"
)
YEAR_LAST = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d{4}) (\d\d?):(\d\d)(?::\d\d)?(?: ?([ap])m)?")
MONTHS = "january february march april may june july august september october november december"
CLOCK = re.compile(r"\b(\d{4}),?\s+(\d\d?)[:_.h]?(\d\d)(?::\d\d)?(?:\s?([ap])\.?m\.?)?$")


def read_time(text: str) -> datetime | None:
    """Such as 2026-12-01 21:15, or Dec 1, 2026 915 PM. It has a zone only if the text has."""
    try:
        return _year_first(_with_the_year_first(text.strip())) or _in_english(text.strip().lower())
    except ValueError:
        return None


def read_deadline(text: str) -> datetime | None:
    """A date alone means the end of that day."""
    return read_time(text) or read_time(f"{text} 23:59")


def _with_the_year_first(text: str) -> str:
    """Excel saves a date in the local order. With dots that is day first."""
    if not (match := YEAR_LAST.fullmatch(text.lower())):
        return text
    first, mark, second, year, hour, minute, half = match.groups()
    month, day = (second, first) if mark == "." else sorted((first, second), key=int)
    if mark != "." and int(month) < int(day) <= 12:
        return text
    return f"{year}-{month}-{day} {_hour(hour, half)}:{minute}"


def _hour(hour: str, half: str | None) -> int:
    return int(hour) % 12 + (12 if half == "p" else 0) if half else int(hour)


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
    return datetime(int(clock[1]), months[0], days[0], _hour(clock[2], clock[4]), int(clock[3]))
