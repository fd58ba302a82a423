"""Typesets a handout. Pandoc and Typst both come as Python packages, so no LaTeX is needed."""

import shutil
import tempfile
from pathlib import Path

from autograder import kit
from autograder.checks import Lab
from autograder.reports import rubric
from autograder.settings import Settings

RULES = "rules.md"


def handout_source(lab: Lab, settings: Settings) -> str:
    """The lab's own text, the rules that all the labs share, and the points."""
    parts = [(kit.ASSIGNMENT / name).read_text("utf-8") for name in (f"{lab.name}.md", RULES)]
    return "\n".join([*parts, *rubric.for_handout(lab, settings)])


def handout_pdf(markdown: str) -> bytes:
    import pypandoc
    import typst

    style = ["--include-in-header", str(Path(__file__).parent / "files" / "handout.typ")]
    variables = ["fontsize=10.5pt", "papersize=us-letter", "mainfont=Libertinus Serif"]
    options = ["--standalone", *style, *(f"--variable={each}" for each in variables)]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(kit.ASSIGNMENT / "figures", Path(folder, "figures"))
        source = Path(folder, "handout.typ")
        text = pypandoc.convert_text(markdown, "typst", "markdown", extra_args=options)
        source.write_text(text, encoding="utf-8")
        return bytes(typst.compile(str(source), ignore_system_fonts=True))
