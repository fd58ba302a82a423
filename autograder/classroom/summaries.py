"""Writes the files that cover the whole class."""

from collections.abc import Callable
from dataclasses import dataclass

from autograder.checks.catalog import outline
from autograder.classroom.digests import digest
from autograder.classroom.entries import Handin
from autograder.classroom.gradebook import Gradebook
from autograder.classroom.hand_back import hand_back
from autograder.classroom.request import ClassResult, Request
from autograder.classroom.store import Store, checksum
from autograder.intake.program import Intake, take_in
from autograder.intake.submissions import Platform
from autograder.packaging.derived import stub_source
from autograder.reports.overview import class_overview, similar_page
from autograder.reports.tables import grades_csv, similar_csv
from autograder.roster import Row
from autograder.writing import write

MAX_SHOWN_PAIRS = 15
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
        self._unless_current(("similar.csv", "similar.html"), inputs, self._compare)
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
        # Imported late, as its libraries would slow a run that has nothing to compare.
        from autograder.classroom.similarity import Comparison

        lab = outline(self.request.lab)
        comparison = Comparison(map(self._code, self.handins), stub_source(lab))
        pairs = comparison.most_alike([each.owners for each in self.handins])
        rows = {row.entry.folder: row for row in self.outcome.rows}
        senders = [rows[each.entries[0].folder] for each in self.handins]
        ids = [row.entry.student.id for row in senders]
        write(
            self.store.root / "similar.csv", similar_csv((ids[a], ids[b], s) for a, b, s in pairs)
        )
        shown = []
        for a, b, similarity in pairs[:MAX_SHOWN_PAIRS]:
            one, other = self._code(self.handins[a]), self._code(self.handins[b])
            sides = [
                (senders[a].entry, one, comparison.shared_lines(one, other)),
                (senders[b].entry, other, comparison.shared_lines(other, one)),
            ]
            shown.append((similarity, sides))
        write(self.store.root / "similar.html", similar_page(lab.title, shown))
        return []

    def _hand_back(self) -> list[str]:
        rows = {row.entry.folder: row for row in self.outcome.rows}
        returns = [(h, rows[entry.folder]) for h in self.handins for entry in h.entries]
        return hand_back(self.store, self.request.settings, self.platform, returns, self._intake)

    def _code(self, handin: Handin) -> str:
        program = self._intake(handin).program
        return "\n".join(text for _, text in program.cells) if program else ""

    def _intake(self, handin: Handin) -> Intake:
        lab = outline(self.request.lab)
        return take_in(handin.submission.files, lab.name, lab.functions, signatures=lab.signatures)
