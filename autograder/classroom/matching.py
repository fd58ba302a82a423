"""Finds a student among others, by an identifier or else by a name that nobody shares."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from autograder.intake.platforms import CANVAS_NAME, MOODLE_NAME, Student


class Directory:
    """Each search gives the positions of the best matches: more than one is ambiguous."""

    def __init__(self, students: Iterable[Student]) -> None:
        self._indexes: list[defaultdict[str, list[int]]] = [defaultdict(list) for _ in range(3)]
        for position, student in enumerate(students):
            for index, keys in zip(self._indexes, _keys(student), strict=True):
                for key in keys:
                    index[key].append(position)

    def find(self, student: Student, *, by_name: bool = True) -> list[int]:
        """For an id of unknown kind, such as a file's name."""
        same_id, id_as_alias, same_alias, same_name = self._matches(student)
        return sorted(same_alias or same_id | id_as_alias or (same_name if by_name else ()))

    def find_on(self, platform: str, student: Student) -> list[int]:
        """Among one platform's students. Another's id may be a stranger's number here."""
        same_id, id_as_alias, same_alias, same_name = self._matches(student)
        if student.platform == platform:
            return sorted(same_id)
        if student.platform in (CANVAS_NAME, MOODLE_NAME):
            return sorted(same_name)
        if student.platform:
            return sorted(same_alias or id_as_alias or same_id & same_name)
        return self.find(student, by_name=student.name == student.id)

    def _matches(self, student: Student) -> list[set[int]]:
        by_id, by_alias, by_name = self._indexes
        ids, aliases, names = _keys(student)
        searches = ((by_id, ids), (by_alias, ids), (by_alias, aliases), (by_name, names))
        return [{at for key in keys for at in index.get(key, [])} for index, keys in searches]


def _keys(student: Student) -> tuple[set[str], set[str], set[str]]:
    """A name counts without its accents: in any order, or run together as Canvas writes it."""
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", student.name))
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", unaccented).casefold())
    aliases = {_identifier(alias) for alias in student.aliases}
    names = {" ".join(sorted(words)), "".join(words)}
    return {_identifier(student.id)} - {""}, aliases - {""}, names - {""}


def _identifier(text: str) -> str:
    """Excel drops leading zeros, and other tools add a decimal part."""
    text = unicodedata.normalize("NFC", text).strip().lstrip("'").casefold()
    whole = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", text)
    return whole[1] if whole else text
