"""Puts a handout together for one course, and typesets it with Pandoc and Typst."""

import json
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.feedback import wording
from autograder.engine.intake.text import source_text
from autograder.engine.lab.definitions import Lab
from autograder.engine.lab.rubric import kept_problems
from autograder.engine.settings import Settings
from autograder.packaging import rubric

FRONT_MATTER = re.compile(r"\A---\n(?:.*\n)*?---\n")
#: A problem begins `> **Problem 2.**`, `**Problem 2.**` or `## Problem 2`.
PROBLEM = re.compile(r"(?:> *\*\*|\*\*|#+ +)Problem (\d+)")
#: A section begins at a heading or at a problem, outside any block of code.
SECTION = re.compile(rf"^```.*?^```|(?P<start>^(?:# |{PROBLEM.pattern}))", re.M | re.S)
FIGURE = re.compile(r"!\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\((?!\w+:)([^()]+?)(?: +\"[^\"]*\")?\)")
IMAGES = (".png", ".jpg", ".jpeg", ".gif", ".svg")
KEEPS_ARGUMENTS = "It must leave its arguments as they are, unless told otherwise."
#: In our own handouts. The problems of a lab that extends one come before it.
CLOSING = "# What the grader accepts"


def handout_source(lab: Lab, settings: Settings) -> str:
    about = wording.course_line(settings, lab.name)
    fields = {"title": lab.title} | ({"subtitle": rubric.as_markdown(about)} if about else {})
    front = "".join(
        f"{key}: {json.dumps(text, ensure_ascii=False)}\n" for key, text in fields.items()
    )
    asked = [text for _, text in questions(lab, settings)]
    if asked:
        asked.append(
            "Write in the place that the starter file or the notebook has for each answer."
        )
    parts = [f"---\n{front}---", own_text(lab, settings), *asked, shared_text(lab, settings)]
    return "\n\n".join(parts)


def questions(lab: Lab, settings: Settings) -> list[tuple[str, str]]:
    """The name and the text of each that is answered in words."""
    written = settings.of(lab.name).written
    return [
        (item.name, f"# Question {number}\n\n{rubric.as_markdown(item.title)}")
        for number, item in enumerate(written, 1)
    ]


def own_text(lab: Lab, settings: Settings) -> str:
    """The author's, less their comments and the problems that are dropped."""
    first, *added = (_body(layout.handout) for layout in lab.layouts)
    first = re.sub(rf"\b{lab.layouts[0].name}(?=\.(py|ipynb)\b)", lab.name, first)
    problems, mark, closing = first.partition(CLOSING)
    dropped, kept = settings.of(lab.name).drop, []
    for section in sections("\n\n".join([problems, *added, mark + closing])):
        if not ((stated := PROBLEM.match(section)) and int(stated[1]) in dropped):
            kept.append(section)
    if kept and kept[-1] == CLOSING:
        kept.pop()
    return "\n\n".join(kept)


def shared_text(lab: Lab, settings: Settings) -> str:
    """The rules, the course's policy and the points."""
    names = filter(None, [lab.rules, "your_file.md"])
    text = "\n".join((kit.ASSIGNMENT / name).read_text("utf-8") for name in names)
    values = {
        "packages": ", ".join(
            ["NumPy", "SciPy", "Matplotlib", *(f"`{p}`" for p in settings.extra_packages)]
        ),
        "defaults": _free_defaults(lab),
        "seconds": f"{settings.limits.call_seconds:g}",
        "all_seconds": f"{settings.limits.submission_seconds:g}",
        "memory": str(settings.limits.memory_mb),
        "problem": str(kept_problems(lab, settings)[:2][-1].number),
    }
    text = re.sub(rf"\{{({'|'.join(values)})\}}", lambda found: values[found[1]], text)
    text = "".join(_restrictions(lab, settings)) + text
    policy = _without_comments(settings.course.policy).strip()
    heading = "" if re.match("#+ ", policy) else "# Course policy\n\n"
    return "\n".join(
        [text, *([f"{heading}{policy}\n"] if policy else []), *rubric.for_handout(lab, settings)]
    )


def _free_defaults(lab: Lab) -> str:
    parameters = {name for names, _ in lab.signatures.values() for name in names}
    free = " or a ".join(f"`{name}`" for name in ("tol", "maxiter") if name in parameters)
    return f"; you may change the default of a {free}" if free else ""


def _restrictions(lab: Lab, settings: Settings) -> Iterator[str]:
    problems = [p for p in kept_problems(lab, settings) if p.forbidden or p.keeps_arguments]
    if not problems:
        return
    yield "# What your code may not do\n\n"
    for problem in problems:
        rules = [KEEPS_ARGUMENTS] if problem.keeps_arguments else []
        for share in sorted({share for _, share in problem.forbidden}, reverse=True):
            names = ", ".join(f"`{name}`" for name, each in problem.forbidden if each == share)
            cost = "all" if share == 1 else f"{100 * share:.3g} %"
            rules.append(f"Using any of these costs {cost} of its points: {names}.")
        yield f"- *Problem {problem.number}.* {' '.join(rules)}\n"
    if any(problem.forbidden for problem in problems):
        yield "\nThat holds under any name, and in your helpers. Your own tests may use anything.\n"
    yield "\n"


def sections(markdown: str) -> Iterator[str]:
    starts = [found.start() for found in SECTION.finditer(markdown) if found["start"]]
    for start, end in zip([0, *starts], [*starts, len(markdown)], strict=True):
        if section := markdown[start:end].strip():
            yield section


def figures(lab: Lab, markdown: str) -> dict[str, bytes]:
    """Only those that the text shows."""
    found = {}
    for name in (each[2] for each in FIGURE.finditer(markdown)):
        folders = [layout.handout.parent.resolve() for layout in reversed(lab.layouts)]
        paths = (
            p for f in folders if (p := (f / name).resolve()).is_relative_to(f) and p.is_file()
        )
        if not (path := next(paths, None)) or path.suffix.lower() not in IMAGES:
            raise UsageError(
                f"The handout shows {name}, which is no {', '.join(IMAGES)} file in {folders[0]}."
            )
        found[name] = path.read_bytes()
    return found


def handout_pdf(markdown: str, pictures: dict[str, bytes]) -> bytes:
    import pypandoc
    import typst

    style = ["--include-in-header", str(Path(__file__).parent / "files" / "handout.typ")]
    variables = ["fontsize=10.5pt", "papersize=us-letter", "mainfont=Libertinus Serif"]
    style += ["--lua-filter", str(Path(__file__).parent / "files" / "latex.lua")]
    options = ["--standalone", *style, *(f"--variable={each}" for each in variables)]
    with tempfile.TemporaryDirectory() as folder:
        for name, content in pictures.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        source = Path(folder, "handout.typ")
        try:
            dialect = "markdown+tex_math_single_backslash-citations"
            text = pypandoc.convert_text(markdown, "typst", dialect, extra_args=options)
            source.write_text(text, encoding="utf-8")
            return bytes(typst.compile(str(source), ignore_system_fonts=True))
        except (RuntimeError, typst.TypstError) as error:
            raise UsageError(f"The handout cannot be typeset: {error}") from None


def _body(path: Path) -> str:
    """Without its title."""
    if not path.exists():
        raise UsageError(f"The lab has no handout. Write {path}.")
    text = _without_comments(source_text(path.read_bytes()))
    return FRONT_MATTER.sub("", text) if text.startswith("---") else re.sub(r"\A\s*# .*", "", text)


def _without_comments(markdown: str) -> str:
    return re.sub(r"(?s)<!--.*?-->\n?", "", markdown)
