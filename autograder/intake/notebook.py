"""Takes the code out of a Jupyter notebook."""

import json

from autograder.intake.text import source_text


def code_cells(text: str) -> list[str] | None:
    """The source of each code cell, or None if the text is not a notebook."""
    try:
        cells = json.loads(text)["cells"]
        sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return [source_text(source.encode(errors="replace")) for source in sources]
