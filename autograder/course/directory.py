"""Looks students up by an id, by another identifier or by a name."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from autograder.course.platforms.names import id_key, name_keys
from autograder.course.platforms.submissions import Student

Index = defaultdict[str, set[int]]


class Directory:
    """Each search but `meant_by` gives the positions of all who match."""

    def __init__(
        self, students: Iterable[Student], was_graded: Callable[[str], bool] = lambda id: False
    ) -> None:
        self._students, self.was_graded = list(students), was_graded
        self._by_id = {student.id: student for student in self._students}
        self._ids: Index = defaultdict(set)
        self._aliases: Index = defaultdict(set)
        self._names: Index = defaultdict(set)
        for position, student in enumerate(self._students):
            self._ids[id_key(student.id)].add(position)
            for alias in student.aliases:
                self._aliases[id_key(alias)].add(position)
            for key in name_keys(student.name):
                self._names[key].add(position)

    def with_id(self, text: str) -> set[int]:
        return _found(self._ids, [id_key(text)])

    def with_alias(self, *texts: str) -> set[int]:
        return _found(self._aliases, map(id_key, texts))

    def with_name(self, name: str) -> set[int]:
        return _found(self._names, name_keys(name))

    def find(self, text: str) -> set[int]:
        """For a word of unknown kind, such as a file's name."""
        return self.with_id(text) | self.with_alias(text) or self.with_name(text)

    def meant_by(self, text: str, *, is_an_id: bool = False) -> list[Student]:
        """For a cell of a person's table. The id of one who has left is never taken for a name."""
        if text in self._by_id:
            return [self._by_id[text]]
        if self.was_graded(text):
            return []
        if not is_an_id:
            found = self.find(text)
        else:  # A spreadsheet rewrites nothing but numbers.
            found = self.with_id(text) if id_key(text).isdecimal() else set()
        return [self._students[position] for position in sorted(found)]


def _found(index: Index, keys: Iterable[str]) -> set[int]:
    return {position for key in keys if key for position in index.get(key, ())}
