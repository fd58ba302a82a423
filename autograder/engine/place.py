"""A line of a student's file."""

SEPARATOR = ", line "


class Place(str):
    """It reads, travels and is stored as "lab12.py, line 57" or "lab12.ipynb, cell 3, line 4"."""

    @classmethod
    def of(cls, cell: str, line: int) -> "Place":
        return cls(f"{cell}{SEPARATOR}{line}")

    @property
    def cell(self) -> str:
        """The file's name, with the number of the cell if it is a notebook."""
        return self.rpartition(SEPARATOR)[0]

    @property
    def cell_number(self) -> int | None:
        """None in a script."""
        _, mark, number = self.cell.rpartition(", cell ")
        return int(number) if mark and number.isdecimal() else None

    @property
    def line(self) -> int:
        """0 if this is no place."""
        number = self.rpartition(SEPARATOR)[2]
        return int(number) if number.isdecimal() and len(number) < 10 else 0


NOWHERE = Place()


def in_words(places: "list[Place]") -> str:
    """As in "line 4" or "lines 4, 9 and 12"."""
    *others, last = map(str, sorted({place.line for place in places}))
    return f"lines {', '.join(others)} and {last}" if others else f"line {last}"
