"""Reads a CSV file that may have been through Excel, and writes it back in the same form."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from autograder.errors import UsageError
from autograder.intake.text import decode


@dataclass
class Sheet:
    path: Path
    rows: list[list[str]]
    header_row: int
    delimiter: str
    encoding: str
    byte_order_mark: bytes
    line_ending: str

    @property
    def titles(self) -> list[str]:
        return _titles(self.rows[self.header_row])

    def records(self) -> list[tuple[int, list[str]]]:
        """The rows below the header that are not blank, with their numbers in a spreadsheet."""
        below = list(enumerate(self.rows, 1))[self.header_row + 1 :]
        return [(line, row) for line, row in below if any(cell.strip() for cell in row)]

    def cell(self, row: list[str], title: str) -> str:
        index = self.titles.index(title) if title in self.titles else len(row)
        return row[index].strip() if index < len(row) else ""

    def to_bytes(self) -> bytes:
        text = io.StringIO()
        for row in self.rows:
            line = io.StringIO()  # With both line ends declared, a cell holding either is quoted.
            csv.writer(line, delimiter=self.delimiter, lineterminator="\r\n").writerow(row)
            text.write(line.getvalue()[:-2] + self.line_ending)
        return self.byte_order_mark + text.getvalue().encode(self.encoding)


def read_sheet(path: Path, is_header: Callable[[list[str]], bool], expected: str) -> Sheet:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.") from None
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise UsageError(f"{path} is a workbook or a zip. Save it as CSV.")
    text, encoding, mark = decode(content)
    ending = re.search(r"\r\n|\r|\n|$", text)
    for delimiter in ",;\t":
        try:
            rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
        except csv.Error as error:
            raise UsageError(f"{path} is not a CSV file: {error}.") from None
        for index, row in enumerate(rows[:20]):
            if is_header(_titles(row)):
                return Sheet(
                    path, rows, index, delimiter, encoding, mark, (ending and ending[0]) or "\n"
                )
    raise UsageError(f"{path} is not {expected}. It begins: {text[:100]!r}")


def tidy(cell: str) -> str:
    """With plain spaces, digits and brackets."""
    return " ".join(unicodedata.normalize("NFKC", cell).split())


def read_number(cell: str) -> float | None:
    """With a decimal point or a decimal comma."""
    try:
        value = float(tidy(cell).replace(",", ".").replace("\u2212", "-").lstrip("'"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _titles(row: list[str]) -> list[str]:
    return [tidy(cell).casefold() for cell in row]
