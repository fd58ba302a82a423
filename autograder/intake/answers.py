"""The place that the starter files give a written answer, and how it is found again."""

import contextlib
import json
import re
from collections.abc import Iterator

from autograder.intake.notebook import cells_of

MAX_CHARACTERS = 20_000
PROMPT = "*Double-click here, and write your answer in place of this line.*"
IN_A_SCRIPT = re.compile(
    r"""^ANSWER_(\w+) *= *[rRfF]?("{3}|'{3}|"|')(.*?)\2((?:\n#[^\n]*)*)""", re.M | re.S
)
LABEL = re.compile(r"\**Your answer to `?(\w+)`?:?\**:?")
#: Where an answer that follows its label ends: in a notebook, and in each kind of export.
END = re.compile(r'^#+ (Question \d|Rules for|Your file)|"""', re.MULTILINE)


def script_place(name: str) -> str:
    return f'ANSWER_{name} = r"""\n\n"""'


def notebook_place(name: str) -> str:
    return f"**Your answer to `{name}`:**\n\n{PROMPT}"


def written_answers(text: str) -> dict[str, str]:
    """By the question's name. Those that are blank are left out."""
    if "ANSWER_" not in text and "Your answer to" not in text:
        return {}
    prose, code = "", text
    with contextlib.suppress(ValueError, TypeError, LookupError, AttributeError, RecursionError):
        cells = [(c["cell_type"], "".join(c.get("source", ""))) for c in cells_of(json.loads(text))]
        prose = "\n\n".join('"""' if kind == "code" else source for kind, source in cells)
        code = "\n".join(source for kind, source in cells if kind == "code")
    found = [*_in_variables(code), *_after_labels(prose or text)]
    answers = ((name, answer.replace(PROMPT, "").strip()) for name, answer in found)
    return {name: answer[:MAX_CHARACTERS] for name, answer in answers if answer}


def _in_variables(code: str) -> Iterator[tuple[str, str]]:
    for name, _, inside, comments in IN_A_SCRIPT.findall(code):
        yield name, inside if inside.strip() else re.sub(r"(?m)^# ?", "", comments)


def _after_labels(text: str) -> Iterator[tuple[str, str]]:
    for label in list(LABEL.finditer(text))[:100]:
        rest = text[label.end() : label.end() + MAX_CHARACTERS]
        if text[: label.start()].endswith("# "):  # Jupyter exports a text cell as comments.
            lines = re.split(r"\n(?!#|$)|# In\[", rest, maxsplit=1, flags=re.MULTILINE)[0]
            rest = re.sub(r"(?m)^# ?", "", lines)
        yield label[1], LABEL.split(END.split(rest)[0])[0]
