"""Typesets a handout. Pandoc and Typst both come as Python packages, so no LaTeX is needed."""

import shutil
import tempfile
from pathlib import Path

from autograder import kit

RULES = "rules.md"


def handout_source(lab: str) -> str:
    """The lab's own text, and then the rules that all the labs share."""
    parts = (kit.ASSIGNMENT / name for name in (f"{lab}.md", RULES))
    return "\n".join(part.read_text(encoding="utf-8") for part in parts)


def handout_pdf(lab: str) -> bytes:
    import pypandoc
    import typst

    style = ["--include-in-header", str(Path(__file__).parent / "files" / "handout.typ")]
    variables = ["fontsize=10.5pt", "papersize=us-letter", "mainfont=Libertinus Serif"]
    options = ["--standalone", *style, *(f"--variable={each}" for each in variables)]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(kit.ASSIGNMENT / "figures", Path(folder, "figures"))
        source = Path(folder, "handout.typ")
        text = pypandoc.convert_text(handout_source(lab), "typst", "markdown", extra_args=options)
        source.write_text(text, encoding="utf-8")
        return bytes(typst.compile(str(source), ignore_system_fonts=True))
