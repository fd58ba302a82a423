"""Takes a student's name out of their code, and out of what the grader says about it."""

import functools
import re

from autograder.course.platforms.names import words_of
from autograder.course.platforms.submissions import Student

HIDDEN = "…"
#: What may name anybody: a file's name, a home folder, an email, and a line that gives a name.
PERSONAL = re.compile(
    r"(?i)[\w().+-]+\.(?:py|ipynb|zip|pdf|docx?|html?|txt)\b"
    r"|(?<=home[\\/])[^\\/\n]+|(?<=users[\\/])[\\/]?[^\\/\n]+|[\w.+-]+@[\w-]+\.[\w.]+"
    r"|(?:(?<=name:)|(?<=author:)|(?<=student:)|(?<=id:)).+"
)
WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f])+")
#: A shorter word is too likely to stand inside a run-together name by chance.
SHORTEST_PART = 3


def veiled(text: str, student: Student, *, is_code: bool = False) -> str:
    """In code, a word in small letters stays, since a student may be called Max."""
    parts = _parts_of(student)

    def replacement(found: re.Match[str]) -> str:
        word = "".join(words_of(found[0]))
        is_a_name = word in parts and not (is_code and found[0].islower())
        return HIDDEN if is_a_name else found[0]

    return WORD.sub(replacement, text if is_code else PERSONAL.sub(HIDDEN, text))


@functools.lru_cache(maxsize=100)
def _parts_of(student: Student) -> frozenset[str]:
    logins = (alias.partition("@")[0] for alias in student.aliases)
    name = words_of(student.name)
    words = {*name, *(word for text in (student.id, *logins) for word in words_of(text))}
    words |= {"".join(name), "".join(reversed(name))}
    if len(name) == 1 and student.name != student.id:  # Canvas runs the names together.
        sizes = range(SHORTEST_PART, len(name[0]) - 1)
        words |= {part for size in sizes for part in (name[0][:size], name[0][-size:])}
    return frozenset(word for word in words if len(word) > (2 if word.isdecimal() else 1))
