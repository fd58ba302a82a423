"""What happened while a student's file was loaded."""

from dataclasses import dataclass, field
from typing import Any

from autograder.sandbox.observation import Crash, read_texts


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

    def absorb(self, report: dict[str, Any]) -> None:
        """Student code has run by now, so each field is forced to its type."""
        self.renamed = {str(k)[:100]: str(v)[:100] for k, v in report["renamed"].items()}
        self.absent, self.spare = read_texts(report["absent"]), read_texts(report["spare"])
        self.left_out = read_texts(report["left_out"])
