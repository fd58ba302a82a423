"""Tells of a mended program in the student's own lines, so that no edit is ever quoted."""

import difflib
import re

from autograder.sandbox.session import Program


class Renumbering:
    def __init__(self, original: Program, mended: Program) -> None:
        self._original = {name: text.split("\n") for name, text in original.cells}
        self._mended = {name: text.split("\n") for name, text in mended.cells}

    def line(self, cell: str, line: int) -> int:
        matcher = difflib.SequenceMatcher(None, self._original[cell], self._mended[cell], False)
        for _, first, last, new_first, new_last in matcher.get_opcodes():
            if new_first < line <= new_last:
                return max(1, min(first + line - new_first, last))
        return line

    def source(self, cell: str, line: int) -> str:
        return "".join(self._original[cell][line - 1 : line]).strip()[:200]

    def retold(self, text: str) -> str:
        def original(found: re.Match[str]) -> str:
            line = self.line(found[1], int(found[2]))
            quoted = f": {self.source(found[1], line)}" if found[3] else ""
            return f"{found[1]}, line {line}{quoted}"

        cells = "|".join(map(re.escape, self._original))
        return re.sub(rf"({cells}), line (\d{{1,9}})(: .*)?", original, text)
