"""A term of uploads and releases, against stand-ins for Canvas's and Moodle's importers."""

import itertools
import re
from dataclasses import dataclass, field

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test
from support import read_csv, saved, seeded, worth, write_files

from autograder.course.folder.releases import release
from autograder.course.gradebook import cells

IDS = (101, 102, 103)
students = st.sampled_from(IDS)
#: The remarks that say that a grade in the platform is not, or may not be, ours.
DOUBTS = (cells.EDITED, cells.LATE_AND_LEFT, cells.MOODLE_SKIPS_ZEROS, "Kept the grade")


@dataclass
class Canvas:
    """It posts every cell that differs, blanks too, and docks late work by itself."""

    out_of: int = 20
    grades: dict = field(default_factory=dict)

    def name_of(self, id):
        return f"s{id}_{'LATE_' * (id == 103)}{id}_9{id}_lab12.py"

    def export(self):
        rows = ([f"S{id}", str(id), str(self.grades.get(id, ""))] for id in IDS)
        possible = ["Points Possible", "", str(self.out_of)]
        return saved([["Student", "ID", "Lab 12 (1)"], possible, *rows])

    def take(self, path, remarks):
        for row in read_csv(path)[1:]:
            id, cell = int(row["ID"]), row["Lab 12 (1)"]
            if not cell:
                self.grades.pop(id, None)
            elif float(cell) != self.grades.get(id):
                self.grades[id] = max(0, float(cell) - 0.3 * (id == 103))


@dataclass
class Moodle:
    """A translated site: it skips changed grades unless a box is ticked, and may skip each 0."""

    skips_zeros: bool
    out_of: int = 20
    grades: dict = field(default_factory=dict)

    def name_of(self, id):
        return f"S{id}_{id}_assignsubmission_file/lab12.py"

    def export(self):
        titles = ["Identifier", "Full name", "Grade", "Maximum grade", "Last modified (grade)"]
        rows = (
            [f"Participant {id}", f"S{id}", str(self.grades.get(id, "")), str(self.out_of)]
            + ["1. Dezember 2026, 10:00" if id in self.grades else "-", "Old", "Old"]
            for id in IDS
        )
        return saved([[*titles, "Marker 1 comment", "Feedback comments"], *rows])

    def take(self, path, remarks):
        is_ticked = "tick the box" in remarks
        for row in read_csv(path):
            assert not [title for title in row if "comment" in title]
            id, grade = int(row["Identifier"].split()[1]), float(row["Grade"] or -1)
            is_skipped = not 0 <= grade <= self.out_of or (self.skips_zeros and not grade)
            if not is_skipped and (is_ticked or id not in self.grades):
                self.grades[id] = grade


def machine(classroom, folders):
    class Term(RuleBasedStateMachine):
        @initialize(kind=st.sampled_from([Canvas, lambda: Moodle(True), lambda: Moodle(False)]))
        def begin(self, kind):
            self.folder, self.platform = next(folders), kind()
            self.work, self.appeals = {101: worth(40), 102: worth(0), 103: worth(30)}, {}
            self.has_released = False
            self.export()

        def grade(self, *, forgets=""):
            files = {self.platform.name_of(id): text for id, text in self.work.items()}
            appeals = "".join(f"{id},{points}\n" for id, points in self.appeals.items())
            return classroom(
                files,
                adjustments=f"student,points\n{appeals}",
                folder=self.folder,
                gradebook=None if forgets == "gradebook" else self.folder / "export.csv",
                reports=forgets != "reports",
            )

        @rule()
        def export(self):
            write_files(self.folder, {"export.csv": self.platform.export()})

        @rule(id=students, text=st.sampled_from([worth(0), worth(25), worth(45), ""]))
        def resubmit(self, id, text):
            self.work[id] = text

        @rule(id=students, points=st.sampled_from([2, 4]))
        def appeal(self, id, points):
            self.appeals[id] = points

        @rule(id=students, grade=st.sampled_from([0, 7.7, 16, None]))
        def edit_in_the_platform(self, id, grade):
            self.platform.grades.pop(id, None)
            self.platform.grades |= {} if grade is None else {id: grade}

        @rule(out_of=st.sampled_from([20, 100]))
        def change_the_columns_points(self, out_of):
            self.platform.out_of = out_of

        @rule(
            forgets=st.sampled_from(["", "", "gradebook", "reports", "upload", "release"]),
            is_fresh=st.booleans(),
        )
        def hand_back(self, forgets, is_fresh):
            self.round(forgets, is_fresh)

        def round(self, forgets, is_fresh):
            if is_fresh:
                self.export()
            done = self.grade(forgets=forgets)
            if forgets not in ("gradebook", "upload"):
                name = "gradebook-changes.csv" if self.has_released else "gradebook.csv"
                self.platform.take(done.out / name, done.remarks)
            if forgets != "release":
                release(done.out)
                self.has_released = True
            return done

        def teardown(self):
            if not hasattr(self, "platform"):
                return
            done = self.round("", is_fresh=True)
            doubts = [text for text in done.remarks.split("\n") if text.startswith(DOUBTS)]
            named = {int(id) for id in re.findall(r"\((\d+)\)", " ".join(doubts))}
            for id in set(IDS) - named:
                ours = float(done.grades[str(id)]["total"]) * self.platform.out_of / 50
                docked = max(0, ours - 0.3) if id == 103 else ours
                allowed = [ours, docked] if isinstance(self.platform, Canvas) else [ours]
                assert any(self.platform.grades.get(id) == pytest.approx(x) for x in allowed), id

    return Term


def test_each_grade_in_the_platform_is_ours_or_its_student_is_named(classroom, tmp_path):
    folders = (tmp_path / str(number) for number in itertools.count())
    quick = settings(seeded, max_examples=25, stateful_step_count=20)
    run_state_machine_as_test(machine(classroom, folders), settings=quick)
