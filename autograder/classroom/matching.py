"""Finds a student among others, by an identifier or else by a name that nobody shares."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from ..intake.platforms import Student


class Directory:
    def __init__(self, students: Iterable[Student]) -> None:
        self._indexes: list[defaultdict[str, list[int]]] = [defaultdict(list) for _ in range(3)]
        for position, student in enumerate(students):
            for index, keys in zip(self._indexes, _keys(student), strict=True):
                for key in keys:
                    index[key].append(position)

    def find(self, student: Student, *, by_name: bool = True) -> list[int]:
        """The positions of the best matches: more than one means that it is ambiguous."""
        by_id, by_alias, by_names = self._indexes
        ids, aliases, names = _keys(student)
        # An email address goes first: one platform's id can be another person's on the next.
        attempts = [(by_alias, aliases), (by_id, ids), (by_alias, ids)]
        attempts += [(by_names, names)] * by_name
        for index, keys in attempts:
            if found := sorted({position for key in keys for position in index.get(key, [])}):
                return found
        return []


def _keys(student: Student) -> tuple[set[str], set[str], set[str]]:
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", student.name).casefold())
    aliases = {_identifier(alias) for alias in student.aliases}
    return {_identifier(student.id)} - {""}, aliases - {""}, {" ".join(sorted(words))} - {""}


def _identifier(text: str) -> str:
    """Excel drops leading zeros, and other tools add a decimal part."""
    text = unicodedata.normalize("NFC", text).strip().lstrip("'").casefold()
    whole = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", text)
    return whole[1] if whole else text
