"""Decides whose rows of the gradebook a submission belongs on. In doubt, it is nobody's."""

import re
from dataclasses import dataclass, field, replace

from autograder.course.directory import Directory
from autograder.course.platforms.brightspace import is_id
from autograder.course.platforms.export import Export, ExportRow
from autograder.course.platforms.names import names_agree, words_of
from autograder.course.platforms.submissions import Platform, Student

NOBODY = "Not entered, as it matches nobody in the gradebook"
SEVERAL = "Not entered, as it matches several students in the gradebook"
OTHER_NAME = "Not entered, as the gradebook has another name under this id"
ANONYMOUS = "Not entered, as it is anonymous. Post the grades on Canvas, and download again"
NO_NAMES = "Not entered, as only a name can match it. Export the gradebook with names"
BY_ID_ALONE = "Entered by its id, although the gradebook has another name"
CANVAS_GROUP = f"{BY_ID_ALONE}. If it is a group's, check that the other members get the grade"


@dataclass(frozen=True)
class Match:
    #: The rows that get the grade: one student's, or those of a group's members.
    lines: list[ExportRow] = field(default_factory=list)
    #: What the instructor must be told, and the rows that it concerns.
    doubt: str = ""
    suspects: list[ExportRow] = field(default_factory=list)
    is_group: bool = False


class Matcher:
    """An id is trusted only on the platform that gave it: elsewhere it may be a stranger's."""

    def __init__(self, export: Export, lab: str) -> None:
        self._platform, self._lines, self._lab = export.platform, export.lines, lab
        self._directory = Directory(line.student for line in export.lines)
        #: By a group's name without its punctuation, and then by its name.
        self._groups: dict[str, dict[str, list[ExportRow]]] = {}
        self._own: dict[Student, list[ExportRow]] = {}
        for line in export.lines:
            self._own.setdefault(line.student, []).append(line)
            for group in filter(words_of, line.groups):
                spellings = self._groups.setdefault("".join(words_of(group)), {})
                spellings.setdefault(group, []).append(line)

    def match(self, student: Student) -> Match:
        source = student.platform
        if own := self._own.get(replace(student, id=student.own_id)):
            return Match(own)  # Taken from the gradebook itself, as one who sent nothing.
        if source is Platform.NONE:
            return self.look_up(student.id)
        if source is Platform.CANVAS_ANONYMOUS:
            return Match(doubt=ANONYMOUS)
        if source is Platform.MOODLE is self._platform:
            return self._on_moodle(student)
        if source is self._platform and source is not Platform.BRIGHTSPACE:
            doubt = CANVAS_GROUP if source is Platform.CANVAS else BY_ID_ALONE
            return self._confirmed(student, self._directory.with_id(student.own_id), doubt)
        if source in (Platform.GRADESCOPE, Platform.BLACKBOARD):
            return self._by_login(student)
        if source is Platform.BRIGHTSPACE and (match := self._by_a_field(student)):
            return match
        if all(line.student.name == line.student.id for line in self._lines):
            return Match(doubt=NO_NAMES)
        return self._one(self._directory.with_name(student.name))

    def look_up(self, text: str) -> Match:
        """By an id, a login or a name, perhaps with the lab's name before or after it."""
        bare = re.sub(rf"(?i)^{self._lab}[-_ ]+|[-_ ]+{self._lab}$", "", text)
        is_copy_number = len(bare) < 3
        found = self._directory.find(text)
        return self._one(found if found or is_copy_number else self._directory.find(bare))

    def _on_moodle(self, student: Student) -> Match:
        """A group's folder looks like a student's, but its number is no participant's."""
        same_id = self._directory.with_id(student.own_id)
        for line in (self._lines[position] for position in same_id):
            names = (line.student.name, line.blind_name)
            with_group = (f"{group} {name}" for group in line.groups for name in names)
            if any(_is_same_name(student.name, name) for name in (*names, *with_group)):
                return self._one(same_id)
        groups = self._groups.get("".join(words_of(student.name)), {})
        if len(groups) > 1 and student.name not in groups:
            return Match(doubt=SEVERAL, suspects=[each for g in groups.values() for each in g])
        if groups:
            return Match(groups.get(student.name) or next(iter(groups.values())), is_group=True)
        return Match(doubt=OTHER_NAME if same_id else NOBODY, suspects=self._at(same_id))

    def _by_a_field(self, student: Student) -> Match | None:
        """An id that stands whole in the name is safer than the name; a login needs both."""
        if found := self._directory.with_alias(*filter(is_id, student.aliases)):
            return self._confirmed(student, found, BY_ID_ALONE)
        found = self._directory.with_alias(*student.aliases)
        agreeing = {at for at in found if names_agree(student.name, self._lines[at].student.name)}
        return self._one(agreeing) if agreeing else None

    def _by_login(self, student: Student) -> Match:
        directory, identifiers = self._directory, (student.own_id, *student.aliases)
        if same_email := directory.with_alias(*(each for each in identifiers if "@" in each)):
            return self._confirmed(student, same_email, BY_ID_ALONE)
        found = directory.with_alias(*identifiers)
        agreeing = {at for at in found if self._agrees(student, self._lines[at])}
        namesakes = directory.with_name(student.name)
        if not agreeing and len(namesakes) == 1:
            agreeing = namesakes & directory.with_id(student.own_id)
        return self._one(agreeing) if agreeing else self._confirmed(student, found)

    def _confirmed(self, student: Student, found: set[int], doubt_if_entered: str = "") -> Match:
        """With another name, only a sure id is entered, and not if that name is a classmate's."""
        match = self._one(found)
        if not match.lines or self._agrees(student, match.lines[0]):
            return match
        if doubt_if_entered and not self._directory.with_name(student.name):
            return Match(match.lines, doubt_if_entered, match.lines)
        return Match(doubt=OTHER_NAME, suspects=match.lines)

    def _agrees(self, student: Student, line: ExportRow) -> bool:
        is_nameless = any(each.name == each.own_id for each in (student, line.student))
        return is_nameless or names_agree(student.name, line.student.name)

    def _one(self, positions: set[int]) -> Match:
        """A student may be listed once for each section."""
        lines = self._at(positions)
        if len({line.student.id for line in lines}) == 1:
            return Match(lines)
        return Match(doubt=SEVERAL if lines else NOBODY, suspects=lines)

    def _at(self, positions: set[int]) -> list[ExportRow]:
        return [self._lines[position] for position in sorted(positions)]


def _is_same_name(name: str, other: str) -> bool:
    """Moodle drops some punctuation from a folder's name."""
    words, others = words_of(name), words_of(other)
    return sorted(words) == sorted(others) or "".join(words) == "".join(others)
