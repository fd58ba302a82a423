"""Reads a CSV file that may have been through Excel, and writes it back in the same form."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from autograder.engine.errors import UsageError
from autograder.engine.feedback.wording import printable
from autograder.engine.intake.text import decode

FORMULA = re.compile(r"'*\s*[-=+@]")
#: Such as 1,500.00 or 1 500. In 1,500 alone, the comma may be the decimal mark.
GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?![.,]\d{3}$)(?P<mark>[., '\u2019])\d{3}((?P=mark)\d{3})*"
    r"((?!(?P=mark))[.,]\d+)?"
)


@dataclass
class Sheet:
    path: Path
    rows: list[list[str]]
    header_row: int
    delimiter: str
    encoding: str
    byte_order_mark: bytes
    line_ending: str
    quotes_all: bool = False

    @cached_property
    def titles(self) -> list[str]:
        """In lower case, for comparing."""
        return [tidy(cell).casefold() for cell in self.rows[self.header_row]]

    def title(self, column: int) -> str:
        return tidy(self.rows[self.header_row][column])

    def records(self) -> list[tuple[int, list[str]]]:
        """The rows below the header that are not blank, with their numbers in a spreadsheet."""
        below = list(enumerate(self.rows, 1))[self.header_row + 1 :]
        return [(line, row) for line, row in below if any(cell.strip() for cell in row)]

    def cell(self, row: list[str], title: str) -> str:
        return cell_at(row, self.titles.index(title)) if title in self.titles else ""

    def in_the_same_form(self, rows: list[list[str]]) -> bytes:
        text = io.StringIO()
        for row in rows:
            line = io.StringIO()  # With both line ends declared, a cell holding either is quoted.
            csv.writer(
                line,
                delimiter=self.delimiter,
                lineterminator="\r\n",
                quoting=csv.QUOTE_ALL if self.quotes_all else csv.QUOTE_MINIMAL,
            ).writerow(row)
            text.write(line.getvalue()[:-2] + self.line_ending)
        return self.byte_order_mark + text.getvalue().encode(self.encoding)


def read_sheet(path: Path, fits: Callable[[Sheet], bool], expected: str) -> Sheet:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise UsageError(f"Cannot read {path}: {error.strerror}.") from None
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise UsageError(f"{path} is a workbook or a zip. Save it as CSV.")
    text, encoding, mark = decode(content)
    ending = re.search(r"\r\n|\r|\n", text)
    lines, readings = io.StringIO(text, newline="").readlines(), []
    for delimiter in ",;\t":
        rows, unclosed = _rows(lines, delimiter)
        for index in range(min(len(rows), 20)):
            sheet = Sheet(
                path, rows, index, delimiter, encoding, mark, ending[0] if ending else "\n"
            )
            if fits(sheet):
                readings.append((sheet, unclosed))
                break
    # Split at the wrong mark, a row is one long cell, which may fit too.
    best, unclosed = max(
        readings, key=lambda pair: len(pair[0].titles), default=(None, _rows(lines, ",")[1])
    )
    if unclosed:
        raise UsageError(
            f"{path}, line {unclosed} opens a quote that is not closed at the end of its cell, so "
            "the lines below it would be read as part of that cell. Close the quote, or remove it."
        )
    if not best:
        raise UsageError(f"{path} is not {expected}. It begins: {text[:100]!r}")
    return best


def _rows(lines: list[str], delimiter: str) -> tuple[list[list[str]], int | None]:
    """The rows, up to the first whose quote runs on; and the line on which that one begins."""
    reader, rows, start = csv.reader([*lines, "\n"], delimiter=delimiter), [], 0
    try:
        for row in reader:
            # Within one line, a stray quote harms nobody else, as in: "Nice" work.
            if reader.line_num > start + 1:
                list(csv.reader(lines[start : reader.line_num], delimiter=delimiter, strict=True))
            rows.append(row)
            start = reader.line_num
    except csv.Error:
        return rows, start + 1
    return rows[:-1], None


def cell_at(row: list[str], column: int) -> str:
    return row[column].strip() if column < len(row) else ""


def tidy(cell: str) -> str:
    """With plain spaces, digits and brackets."""
    return " ".join(unicodedata.normalize("NFKC", cell).split())


def read_number(cell: str) -> float | None:
    """With a decimal point or a decimal comma, and perhaps with its thousands marked."""
    text = tidy(cell).replace("\u2212", "-").lstrip("'")
    if grouped := GROUPED.fullmatch(text):
        text = text.replace(grouped["mark"], "")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def for_excel(rows: list[list[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel garbles accents.


def as_text(cell: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    return printable(f"'{cell}" if FORMULA.match(cell) else cell)


def from_text(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell
