"""The instructor's export comes back filled in, and otherwise as it was."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import seeded

from autograder.classroom.adjustments import read_adjustments
from autograder.classroom.gradebook import Gradebook
from autograder.errors import UsageError
from autograder.intake.platforms import Student
from autograder.reports.grades_csv import grades_csv
from autograder.result import Adjustment, CheckResult, ProblemResult, Result, Status
from autograder.roster import Entry, Row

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


def saved(table, encoding="utf-8", delimiter=",", ending="\r\n", mark="."):
    text = io.StringIO()
    cells = [[cell.replace(".", mark) for cell in line] for line in table]
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(cells)
    return text.getvalue().encode(encoding)


def opened(folder, content, column=None):
    (folder / "export.csv").write_bytes(content)
    return Gradebook(folder / "export.csv", "lab12", column)


def changed(table, cells):
    return [
        [cells.get((i, j), cell) for j, cell in enumerate(line)] for i, line in enumerate(table)
    ]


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
    content, remarks = opened(tmp_path, saved(CANVAS, **form)).fill(rows)
    assert content == saved(changed(CANVAS, {(2, 6): "18.6", (3, 6): "20"}), **form)
    old = f"3{form.get('mark', '.')}00"
    assert remarks == [
        f"Replaced a grade that was already there: Some Name (102), {old} by 20.",
        "Excused, and left unchanged: Some Name (103).",
        "Submissions that match nobody in the gradebook: Student D (999).",
        "Submitted nothing, and left unchanged: D, Student (104).",
    ]


def test_moodle_is_scaled_and_capped(tmp_path):
    gradebook = opened(tmp_path, saved(MOODLE))
    content, remarks = gradebook.fill(
        [row("101", 25), row("102", 50, adjustments=(Adjustment(5, ""),))]
    )
    assert content == saved(changed(MOODLE, {(1, 3): "50", (2, 3): "100"}))
    assert "Capped" in remarks[0]
    assert [gradebook.is_late(Student(n, "x")) for n in ("101", "102")] == [True, False]


def test_other_identifiers_match_but_a_shared_name_does_not(tmp_path):
    rows = [row("7", 50), row("Student D", 25, "Student D"), row("Élève A", 5, "Élève A")]
    content, _ = opened(tmp_path, saved(CANVAS)).fill(rows)
    assert content == saved(changed(CANVAS, {(2, 6): "20", (6, 6): "10"}))


@pytest.mark.parametrize(
    ("student", "line"),
    [
        (Student("101", "Student D", ("d@example.edu", "d"), "Gradescope"), 6),
        (Student("10", "Student D", platform="Gradescope"), 6),
        (Student("104", "Student D", platform="Gradescope"), 6),
        (Student("101", "Another Student", platform="Gradescope"), None),
        (Student("7", "studentanother", platform="Canvas"), None),
        (Student("101", "Another Student", platform="Moodle"), None),
        (Student("101", "Student D", platform="Moodle"), 6),
        (Student("d", "d", platform="Blackboard"), 6),
        (Student("stúdent d", "stúdent d"), 6),
    ],
)
def test_an_id_is_never_taken_for_a_strangers_of_another_kind(tmp_path, student, line):
    gradebook, entry = opened(tmp_path, saved(CANVAS)), Entry(student, "x")
    content, _ = gradebook.fill([Row(entry, row("x", 50).result)])
    assert content == saved(changed(CANVAS, {(line, 6): "20"}))
    assert gradebook.annotated(entry).remarks == ("Matches nobody in the gradebook.",) * (not line)


def test_a_number_that_fits_two_students_goes_to_neither(tmp_path):
    table = changed(CANVAS, {(6, 2): "101"})
    content, remarks = opened(tmp_path, saved(table)).fill([row("101", 50)])
    assert content == saved(table)
    assert "matches several students" in remarks[0]
    assert "(101)" not in remarks[1]


def test_a_student_who_is_listed_twice_gets_the_grade_twice(tmp_path):
    table = [*CANVAS, CANVAS[6]]
    content, _ = opened(tmp_path, saved(table)).fill([row("104", 50)])
    assert content == saved(changed(table, {(6, 6): "20", (7, 6): "20"}))


def test_a_grade_given_by_hand_outlasts_a_submission_that_cannot_run(tmp_path):
    rows = [row(each, 0, status=Status.NO_CODE) for each in ("101", "102")]
    content, remarks = opened(tmp_path, saved(CANVAS)).fill(rows)
    assert content == saved(changed(CANVAS, {(2, 6): "0"}))
    assert remarks[0].startswith("Kept the grade")


def test_moodles_locked_grades_stay_and_its_drafts_are_flagged(tmp_path):
    table = [
        [*line, cell]
        for line, cell in zip(MOODLE, ["Grade can be changed", "No", "Yes"], strict=True)
    ]
    table = changed(table, {(2, 2): "Draft (not submitted)"})
    gradebook, rows = opened(tmp_path, saved(table)), [row("101", 25), row("102", 25)]
    assert gradebook.fill(rows)[0] == saved(changed(table, {(2, 3): "50"}))
    assert "draft" in gradebook.annotated(rows[1].entry).remarks[0]


def test_a_quiz_on_the_lab_is_not_taken_for_it(tmp_path):
    table = changed(CANVAS, {(0, 5): "Pre-Lab 12 Quiz (1)"})
    assert opened(tmp_path, saved(table)).target == 'the column "Lab 12 (4567)", out of 20'
    with pytest.raises(UsageError, match="no columns for lab12"):
        opened(tmp_path, saved(changed(table, {(0, 6): "Newton (2)"})))


def test_canvas_names_are_spelt_out_unless_marking_is_blind(tmp_path):
    gradebook = opened(tmp_path, saved(CANVAS))
    entries = [Entry(Student("104", name, platform="Canvas"), "x") for name in ("dstudent", "anon")]
    assert [gradebook.annotated(each).student.name for each in entries] == ["D, Student", "anon"]


def test_a_grader_fault_is_never_a_zero(tmp_path):
    rows = [row("102", 0, status=Status.GRADER_ERROR)]
    assert opened(tmp_path, saved(CANVAS)).fill(rows)[0] == saved(CANVAS)
    assert b"102,Some Name,grader_error,,,50" in grades_csv(rows)


@pytest.mark.parametrize("label", ["Points\u00a0Possible", "Puntos posibles"])
def test_points_possible_is_found_under_any_label(tmp_path, label):
    table = changed(CANVAS, {(1, 0): label})
    assert opened(tmp_path, saved(table)).fill([row("101", 25)])[0] == saved(
        changed(table, {(2, 6): "10"})
    )


def test_a_column_can_be_named(tmp_path):
    content, _ = opened(tmp_path, saved(CANVAS), column="lab 12A").fill([row("102", 25)])
    assert content == saved(changed(CANVAS, {(3, 5): "2.5"}))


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
def test_every_other_cell_is_untouched(tmp_path_factory, cells, encoding, delimiter):
    table = changed(CANVAS, {(2, 0): cells[0], (3, 4): cells[1]})
    gradebook = opened(tmp_path_factory.mktemp("book"), saved(table, encoding, delimiter))
    assert gradebook.fill([row("101", 25)])[0] == saved(
        changed(table, {(2, 6): "10"}), encoding, delimiter
    )


def test_grades_csv_keeps_formulas_as_text_and_marks_its_encoding():
    content = grades_csv([row("@é", 5, "=1+1")])
    assert content.startswith(b"\xef\xbb\xbf")
    assert content.decode().splitlines()[1].startswith("'@é,'=1+1,graded,5,5,50")


STUDENTS = [Student("101", "Student A"), Student("102", "Student A"), Student("103", "Student C")]


def adjustments_from(folder, text, encoding="utf-8"):
    (folder / "a.csv").write_text(text, encoding=encoding)
    return read_adjustments(folder / "a.csv", STUDENTS)


def test_adjustments_may_come_from_excel(tmp_path):
    text = "Student;Points;Reason\n101;-1,5;late\n;;\nstudent c;+2;regrade\nnobody;1;x\n"
    found, remarks = adjustments_from(tmp_path, text, "utf-16")
    assert found == {"101": [Adjustment(-1.5, "late")], "103": [Adjustment(2, "regrade")]}
    assert "line 5 was not applied" in remarks[0]


def test_an_adjustment_finds_the_name_that_canvas_ran_together(tmp_path):
    (tmp_path / "a.csv").write_text('student,points,reason\n"D, Élève",1,x', encoding="utf-8")
    assert list(read_adjustments(tmp_path / "a.csv", [Student("104", "deleve")])[0]) == ["104"]


def test_a_total_above_the_maximum_is_flagged():
    rows = [row("101", 49, adjustments=(Adjustment(points, ""),)) for points in (1, 2)]
    assert [len(each.attention) for each in rows] == [0, 1]


@pytest.mark.parametrize(
    ("line", "words"),
    [("101,two,x", "not 'two'"), ("Student A,1,x", "101 or 102"), ("101,1,5,x", "too many cells")],
)
def test_a_bad_adjustment_names_its_line(tmp_path, line, words):
    with pytest.raises(UsageError, match=f"line 2.*{words}"):
        adjustments_from(tmp_path, f"student,points,reason\n{line}\n")
