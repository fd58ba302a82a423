"""The place that the starter files give a written answer, and how it is found again."""

import contextlib
import json
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence

from autograder.engine.intake.notebook import cells_of

MAX_CHARACTERS = 20_000
PROMPT = "*Double-click here, and write your answer in place of this line.*"
INSTRUCTION = "Write your answer between the quotes. You may use LaTeX, as in $x^2$."
IN_A_SCRIPT = re.compile(r"""^ANSWER_(\w+) *= *[rRfF]?("{3}|'{3}|"|')(.*?)\2""", re.M | re.S)
NEXT_IN_A_SCRIPT = re.compile(r"^(# Question \d|ANSWER_|def |class |if __name__|print\()", re.M)
QUESTION = re.compile(r"# Question (\d+)\n\s*.*")
#: In a text cell's metadata, the checksum of what the starter notebook had there.
GIVEN = "newton_lab_given"
#: Among the answers, all the text cells that the student added or changed.
OWN_TEXT = "*"
LABEL = re.compile(r"\**Your answer to `?(\w+)`?:?\**:?")
#: Where an answer that follows its label ends: in a notebook, and in each kind of export.
END = re.compile(r'^#+ (Question \d|Rules for|Your file)|"""', re.MULTILINE)


def script_place(name: str) -> str:
    return f'ANSWER_{name} = r"""\n\n"""'


def notebook_place(name: str) -> str:
    return f"**Your answer to `{name}`:**\n\n{PROMPT}"


def checksum(source: str) -> int:
    return zlib.crc32(ascii(source.split()).encode())


def written_answers(text: str) -> dict[str, str]:
    """By the question's name; or by its number, if its label is gone. Blank ones are left out."""
    if not re.search(r"ANSWER_|Your answer to|# Question \d", text):
        return {}
    prose, code, found = "", text, []
    with contextlib.suppress(ValueError, TypeError, LookupError, AttributeError, RecursionError):
        stored = cells_of(json.loads(text))
        cells = [(cell["cell_type"], "".join(cell.get("source", ""))) for cell in stored]
        texts = ['"""' if kind == "code" else source for kind, source in cells]
        prose, code = "\n\n".join(texts), "\n".join(s for kind, s in cells if kind == "code")
        found = list(_after_questions(texts))
        given = {cell.get("metadata", {}).get(GIVEN) for cell in stored}
        own = (source for kind, source in cells if kind != "code" and checksum(source) not in given)
        found.append((OWN_TEXT, "\n\n".join(own)))
    found += [*_in_variables(code), *_after_labels(prose or text)]
    answers = ((name, answer.replace(PROMPT, "").strip()) for name, answer in found)
    return {name: answer[:MAX_CHARACTERS] for name, answer in answers if answer}


def answer_to(name: str, questions: Sequence[str], answers: Mapping[str, str]) -> str:
    """`questions` holds the names of all the written ones, in order."""
    number = str(questions.index(name) + 1) if name in questions else ""
    return answers.get(name) or answers.get(number, "")


def _after_questions(texts: list[str]) -> Iterator[tuple[str, str]]:
    for position, text in enumerate(texts[:2000]):
        if question := QUESTION.match(text):
            below = [text[question.end() :], *texts[position + 1 : position + 20]]
            rest = END.split("\n\n".join(below))[0]
            yield question[1], LABEL.sub("", rest)


def _in_variables(code: str) -> Iterator[tuple[str, str]]:
    """Between the quotes; or, as some write it, just above or below them."""
    for found in list(IN_A_SCRIPT.finditer(code))[:100]:
        _, mark, above = code[: found.start()].rpartition(INSTRUCTION)
        above = above if mark and "ANSWER_" not in above else ""
        around = f"{above}\n{NEXT_IN_A_SCRIPT.split(code[found.end() :])[0]}"
        yield found[1], found[3] if found[3].strip() else re.sub(r"(?m)^# ?", "", around)


def _after_labels(text: str) -> Iterator[tuple[str, str]]:
    for label in list(LABEL.finditer(text))[:100]:
        rest = text[label.end() : label.end() + MAX_CHARACTERS]
        if text[: label.start()].endswith("# "):  # Jupyter exports a text cell as comments.
            lines = re.split(r"\n(?!#|$)|# In\[", rest, maxsplit=1, flags=re.MULTILINE)[0]
            rest = re.sub(r"(?m)^# ?", "", lines)
        yield label[1], LABEL.split(END.split(rest)[0])[0]
