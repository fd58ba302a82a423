"""Writes the files that cover the whole class."""

from collections.abc import Callable
from dataclasses import dataclass

from autograder.checks.catalog import outline
from autograder.classroom.copies import code_of, compare
from autograder.classroom.digests import digest
from autograder.classroom.entries import Handin
from autograder.classroom.gradebook import Gradebook
from autograder.classroom.hand_back import hand_back
from autograder.classroom.request import ClassResult, Request
from autograder.classroom.store import Store, checksum
from autograder.intake.program import Intake, take_in
from autograder.intake.submissions import Platform
from autograder.reports.overview import class_overview
from autograder.reports.tables import grades_csv
from autograder.roster import Row
from autograder.writing import write

MISROUTED_GROUPS = (
    "This is a Moodle group assignment. Early releases of Moodle 4.1 read a group's number in "
    "feedback.zip as a participant's, and so give its report to the wrong student. Which release "
    "mended that is not known. Upload one group's folder first, and see whom it reaches."
)


@dataclass(frozen=True)
class Summaries:
    request: Request
    store: Store
    platform: Platform
    handins: list[Handin]
    outcome: ClassResult
    #: The code of earlier terms, by what to call it.
    earlier: dict[str, str]

    def write(self, gradebook: Gradebook | None, fingerprints: list[str]) -> None:
        out, outcome = self.store.root, self.outcome
        if unenforced := sorted({each for row in outcome.rows for each in row.result.not_enforced}):
            outcome.remarks.append(f"This system does not enforce: {'; '.join(unenforced)}.")
        if gradebook:
            self._fill(gradebook)
        write(out / "grades.csv", grades_csv(outcome.rows))
        names = [(row.entry.student, row.total) for row in outcome.rows]
        owners = [sorted(each.owners) for each in self.handins]
        inputs = digest(
            fingerprints,
            names,
            owners,
            [(h.submission.report_path, h.submission.attachments) for h in self.handins],
        )
        self._unless_current(
            ("similar.csv", "similar.html", "reused.csv"),
            digest(inputs, self.earlier),
            self._compare,
        )
        if self.request.reports:
            self._unless_current(("feedback.zip",), inputs, self._hand_back)
        for name, is_written in (
            ("gradebook.csv", gradebook),
            ("gradebook.xls", outcome.upload == "gradebook.xls"),
            ("feedback.zip", self.request.reports),
        ):
            if not is_written and (out / name).exists():
                outcome.remarks.append(f"{name} is from an earlier run, and was not updated.")
        if any(handin.is_moodle_group for handin in self.handins) and self.request.reports:
            outcome.warnings.append(MISROUTED_GROUPS)
        write(out / "index.html", class_overview(outcome, reports=self.request.reports))

    def _fill(self, gradebook: Gradebook) -> None:
        outcome = self.outcome
        content, remarks = gradebook.fill(outcome.rows)
        for suffix in gradebook.suffixes:
            outcome.upload = f"gradebook{suffix}"
            write(self.store.root / outcome.upload, content)
        outcome.remarks += [f"Filled in {gradebook.target}.", *remarks]
        entries = gradebook.annotated([row.entry for row in outcome.rows])
        outcome.rows = [Row(e, row.result) for e, row in zip(entries, outcome.rows, strict=True)]

    def _unless_current(
        self, files: tuple[str, ...], inputs: str, make: Callable[[], list[str]]
    ) -> None:
        """These take a while, so a note keeps their remarks, and a digest with their inputs."""
        note = self.store.root / f".{files[0]}.made"
        lines = (
            note.read_text(encoding="utf-8", errors="replace").split("\n")
            if note.exists()
            else [""]
        )

        def state() -> str:
            return digest(inputs, [checksum(self.store.root / name) for name in files])

        if lines[0] != state():
            remarks = make()
            lines = [state(), *remarks]
            write(note, "\n".join(lines).encode(errors="replace"))
        self.outcome.remarks += lines[1:]

    def _compare(self) -> list[str]:
        rows = {row.entry.folder: row for row in self.outcome.rows}
        senders = [rows[each.entries[0].folder].entry for each in self.handins]
        return compare(
            outline(self.request.lab),
            self.store.root,
            senders,
            [each.owners for each in self.handins],
            lambda position: code_of(self._intake(self.handins[position])),
            self.earlier,
        )

    def _hand_back(self) -> list[str]:
        rows = {row.entry.folder: row for row in self.outcome.rows}
        returns = [(h, rows[entry.folder]) for h in self.handins for entry in h.entries]
        return hand_back(self.store, self.request.settings, self.platform, returns, self._intake)

    def _intake(self, handin: Handin) -> Intake:
        lab = outline(self.request.lab)
        return take_in(handin.submission.files, lab.name, lab.functions, signatures=lab.signatures)
