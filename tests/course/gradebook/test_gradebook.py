"""The file to import holds what must change, in the form of the instructor's export."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import saved, seeded

from autograder.course.gradebook.entries import Handin
from autograder.course.gradebook.filling import Gradebook
from autograder.course.platforms.submissions import Platform, Student, Submission
from autograder.course.reports.tables import grades_csv
from autograder.course.roster import Entry, Row
from autograder.engine.errors import UsageError
from autograder.engine.result import Adjustment, CheckResult, ProblemResult, Result, Status

CANVAS = [
    ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Lab 12a (1)", "Lab 12 (4567)"],
    ["    Points Possible", "", "", "", "", "5.00", "20.00"],
    ["A, Élève", "101", "007", "a", "S1", "4.50", ""],
    ["A, Élève", "102", "008", "b", "S1", "", "3.00"],
    [""] * 7,
    ["C, Student", "103", "009", "c", "S1", "", "EX"],
    ["D, Student", "104", "010", "d", "S1", "", ""],
]
MOODLE = [
    ["Identifier", "Full name", "Status", "Grade", "Maximum Grade", "Feedback comments"],
    ["Participant 101", "Student A", "Submitted for grading - 2 days late", "", "100.00", "a\nb"],
    ["Participant 102", "Student A", "Submitted for grading", "", "100.00", ""],
]


def row(student_id, points, name="Some Name", status=Status.GRADED, adjustments=()):
    problem = ProblemResult(1, "", 50, [CheckResult("1.1", "", "", 1, True, points)])
    entry = Entry(Student(student_id, name), student_id, adjustments=adjustments)
    return Row(entry, Result("lab12", "", [problem], status))


class Opened(Gradebook):
    def filled(self, rows):
        filled = self.fill(rows, {})
        return self.upload(filled), filled.remarks

    def entry_of(self, entry):
        (handin,) = self.annotated([Handin(Submission([entry.student]), (entry,), frozenset())])
        return handin.entries[0]


def opened(folder, content, column=None):
    (folder / "export.csv").write_bytes(content)
    return Opened(folder / "export.csv", "lab12", column)


def changed(table, cells):
    return [
        [cells.get((i, j), cell) for j, cell in enumerate(line)] for i, line in enumerate(table)
    ]


def upload(grades, table=CANVAS, column=6):
    """From Canvas's export: the identity columns and the lab's, for these rows alone."""
    rows = {0: table[0][column], 1: table[1][column], **grades}
    return [[*table[row][:5], grade] for row, grade in rows.items()]


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"encoding": "cp1252", "delimiter": ";", "mark": ","},
        {"ending": "\n"},
    ],
)
def test_canvas_is_scaled_and_keeps_its_form(tmp_path, form):
    rows = [row("101", 46.5), row("102", 50), row("103", 50), row("999", 1, "Student D")]
    content, remarks = opened(tmp_path, saved(CANVAS, **form)).filled(rows)
    assert content == saved(upload({2: "18.6", 3: "20"}), **form)
    old = f"3{form.get('mark', '.')}00"
    assert remarks == [
        f"Replaced what was already there: A, Élève (102), {old} by 20.",
        "Excused, and left unchanged: C, Student (103).",
        "Not entered, as it matches nobody in the gradebook: Student D (999).",
        "Submitted nothing, and left unchanged: D, Student (104).",
    ]


def without_comments(table):
    return [line[:5] + line[6:] for line in table]


def test_moodle_is_scaled_and_capped(tmp_path):
    gradebook = opened(tmp_path, saved(MOODLE))
    content, remarks = gradebook.filled(
        [row("101", 25), row("102", 50, adjustments=(Adjustment(5, ""),))]
    )
    assert content == saved(without_comments(changed(MOODLE, {(1, 3): "50", (2, 3): "100"})))
    assert "Above the maximum. Moodle would skip it, so the maximum was entered" in remarks[0]


def test_canvas_is_told_to_expect_extra_credit(tmp_path):
    rows = [row("101", 50, adjustments=(Adjustment(5, ""),))]
    content, remarks = opened(tmp_path, saved(CANVAS)).filled(rows)
    assert content == saved(upload({2: "22"}))
    assert remarks[0].startswith("Above the maximum. Canvas will count it as extra credit")


def test_other_identifiers_match_but_a_shared_name_does_not(tmp_path):
    rows = [row("7", 50), row("Student D", 25, "Student D"), row("Élève A", 5, "Élève A")]
    content, _ = opened(tmp_path, saved(CANVAS)).filled(rows)
    assert content == saved(upload({2: "20", 6: "10"}))


@pytest.mark.parametrize(
    ("student", "line"),
    [
        (Student("101", "Student D", ("d@example.edu", "d"), Platform.GRADESCOPE), 6),
        (Student("10", "Student D", platform=Platform.GRADESCOPE), 6),
        (Student("104", "Student D", platform=Platform.GRADESCOPE), 6),
        (Student("101", "Another Student", platform=Platform.GRADESCOPE), None),
        (Student("7", "studentanother", platform=Platform.CANVAS), None),
        (Student("101", "Another Student", platform=Platform.MOODLE), None),
        (Student("101", "Student D", platform=Platform.MOODLE), 6),
        (Student("d", "d", platform=Platform.BLACKBOARD), 6),
        (Student("stúdent d", "stúdent d"), 6),
    ],
)
def test_an_id_is_never_taken_for_a_strangers_of_another_kind(tmp_path, student, line):
    gradebook, entry = opened(tmp_path, saved(CANVAS)), Entry(student, "x")
    content, _ = gradebook.filled([Row(entry, row("x", 50).result)])
    assert content == saved(upload({line: "20"} if line else {}))
    assert ("Not entered" in str(gradebook.entry_of(entry).remarks)) == (not line)


@pytest.mark.parametrize(("name", "is_entered"), [("team1", True), ("cstudent", False)])
def test_another_name_under_an_id_is_never_entered_silently(tmp_path, name, is_entered):
    entry = Entry(Student("104", name, platform=Platform.CANVAS), "x")
    content, remarks = opened(tmp_path, saved(CANVAS)).filled([Row(entry, row("x", 50).result)])
    assert content == saved(upload({6: "20"} if is_entered else {}))
    assert "the gradebook has another name" in remarks[0]


def test_a_number_that_fits_two_students_goes_to_neither(tmp_path):
    table = changed(CANVAS, {(6, 2): "101"})
    content, remarks = opened(tmp_path, saved(table)).filled([row("101", 50)])
    assert content == saved(upload({}))
    assert "matches several students" in remarks[0]
    assert "(101)" not in remarks[1]


def test_a_student_who_is_listed_twice_gets_the_grade_twice(tmp_path):
    table = [*CANVAS, CANVAS[6]]
    content, _ = opened(tmp_path, saved(table)).filled([row("104", 50)])
    assert content == saved(upload({6: "20", 7: "20"}, table))


def test_a_grade_given_by_hand_outlasts_a_submission_that_cannot_run(tmp_path):
    rows = [row(each, 0, status=Status.NO_CODE) for each in ("101", "102")]
    content, remarks = opened(tmp_path, saved(CANVAS)).filled(rows)
    assert content == saved(upload({2: "0"}))
    assert remarks[0].startswith("Kept the grade")


def test_moodles_locked_grades_stay_and_its_drafts_are_flagged(tmp_path):
    table = [
        [*line, cell]
        for line, cell in zip(MOODLE, ["Grade can be changed", "No", "Yes"], strict=True)
    ]
    table = changed(table, {(2, 2): "Draft (not submitted)"})
    gradebook, rows = opened(tmp_path, saved(table)), [row("101", 25), row("102", 25)]
    assert gradebook.filled(rows)[0] == saved(without_comments(changed(table, {(2, 3): "50"})[::2]))
    assert "draft" in gradebook.entry_of(rows[1].entry).remarks[0]


def test_a_quiz_on_the_lab_is_not_taken_for_it(tmp_path):
    table = changed(CANVAS, {(0, 5): "Pre-Lab 12 Quiz (1)"})
    assert opened(tmp_path, saved(table)).target == 'the column "Lab 12 (4567)", out of 20'
    with pytest.raises(UsageError, match="no columns for lab12"):
        opened(tmp_path, saved(changed(table, {(0, 6): "Newton (2)"})))


def test_canvas_names_are_spelt_out_unless_marking_is_blind(tmp_path):
    gradebook = opened(tmp_path, saved(CANVAS))
    named = Student("104", "dstudent", platform=Platform.CANVAS)
    blind = Student("104", "anon", platform=Platform.CANVAS_ANONYMOUS)
    entries = map(gradebook.entry_of, [Entry(named, "x"), Entry(blind, "y")])
    assert [each.student.name for each in entries] == ["D, Student", "anon"]


def test_a_grader_fault_is_never_a_zero(tmp_path):
    rows = [row("102", 0, status=Status.GRADER_ERROR)]
    assert opened(tmp_path, saved(CANVAS)).filled(rows)[0] == saved(upload({}))
    assert b"102,Some Name,grader_error,,,50" in grades_csv(rows)


@pytest.mark.parametrize("label", ["Points\u00a0Possible", "Puntos posibles"])
def test_points_possible_is_found_under_any_label(tmp_path, label):
    table = changed(CANVAS, {(1, 0): label})
    assert opened(tmp_path, saved(table)).filled([row("101", 25)])[0] == saved(
        upload({2: "10"}, table)
    )


def test_a_column_can_be_named(tmp_path):
    content, _ = opened(tmp_path, saved(CANVAS), column="lab 12A").filled([row("102", 25)])
    assert content == saved(upload({3: "2.5"}, column=5))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"name,mark\n", "is not a Canvas"),
        (b"PK\x03\x04", "Save it as CSV"),
        (b"Student,ID,Lab 11 (1)\n", "no columns for lab12.*Lab 11"),
        (saved(changed(CANVAS, {(1, 6): "n/a"})), "line 2: the maximum is 'n/a'"),
    ],
)
def test_a_bad_export_names_the_cause(tmp_path, content, words):
    with pytest.raises(UsageError, match=words):
        opened(tmp_path, content)


@seeded
@given(
    st.lists(st.text('aé,;\t"\n\r =1', max_size=6), min_size=2, max_size=2),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(",;\t"),
)
def test_the_cells_that_go_back_are_untouched(tmp_path_factory, cells, encoding, delimiter):
    table = changed(CANVAS, {(2, 0): cells[0], (2, 4): cells[1]})
    gradebook = opened(tmp_path_factory.mktemp("book"), saved(table, encoding, delimiter))
    assert gradebook.filled([row("101", 25)])[0] == saved(
        upload({2: "10"}, table), encoding, delimiter
    )


def test_grades_csv_keeps_formulas_as_text_and_marks_its_encoding():
    content = grades_csv([row("@é", 5, "=1+1")])
    assert content.startswith(b"\xef\xbb\xbf")
    assert content.decode().splitlines()[1].startswith("'@é,'=1+1,graded,5,5,50")
