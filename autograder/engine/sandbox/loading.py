"""What happened while a student's file was loaded."""

from dataclasses import dataclass, field
from typing import Any

from autograder.engine.place import Place
from autograder.engine.sandbox.observation import Crash, read_texts


@dataclass
class Loading:
    #: Each syntax error, after the name of the function that it is in, if any.
    syntax_errors: list[tuple[str, Crash]] = field(default_factory=list)
    #: The top-level statements that failed, by their position.
    failed: dict[int, Crash] = field(default_factory=dict)
    #: The places of the top-level test calls, which are not run.
    skipped: list[str] = field(default_factory=list)
    #: The student's own name for each graded function that was recognised under another.
    renamed: dict[str, str] = field(default_factory=dict)
    #: The graded functions that were not found, and the student's others that matched none.
    absent: list[str] = field(default_factory=list)
    spare: list[str] = field(default_factory=list)
    #: The decorative packages that it imports, and that the grader does not have.
    left_out: list[str] = field(default_factory=list)
    #: The graded functions that are absent, or as they were in the starter file.
    unwritten: list[str] = field(default_factory=list)
    #: The place of each graded function, and of a starter's stub that came after it.
    defined_at: dict[str, Place] = field(default_factory=dict)
    stubs_at: dict[str, Place] = field(default_factory=dict)
    #: Each name that a function needs, with the later line that gave it another meaning.
    rebound: dict[str, Place] = field(default_factory=dict)

    def absorb(self, report: dict[str, Any]) -> None:
        """Student code has run by now, so each field is forced to its type."""
        self.renamed = {str(k)[:100]: str(v)[:100] for k, v in report["renamed"].items()}
        self.absent, self.spare = read_texts(report["absent"]), read_texts(report["spare"])
        self.left_out = read_texts(report["left_out"])
        self.unwritten = read_texts(report["unwritten"])
        self.defined_at, self.stubs_at, self.rebound = (
            {str(name)[:100]: Place(str(place)[:300]) for name, place in report[key].items()}
            for key in ("defined_at", "stubs_at", "rebound")
        )

    def misplaced(self, text_cells: tuple[str, ...]) -> dict[str, str]:
        """A sentence on each function that was graded, though its own file does not define it."""
        sentences = {
            name: f"Your {name} is at {self.defined_at.get(name)}, but the starter's empty {name} "
            f"at {stub} comes later and replaces it. Delete that one."
            for name, stub in self.stubs_at.items()
        }
        return sentences | {
            name: f"Your {name} is in {place.cell}, which is a text cell and never runs. Make it "
            "a code cell."
            for name, place in self.defined_at.items()
            if place.cell in text_cells
        }
