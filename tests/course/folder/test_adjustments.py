"""The instructor's own changes: points, a total, or an extension."""

import pytest
from support import worth

from autograder.engine.errors import UsageError

CLASS = {
    "Student A_101_assignsubmission_file/lab12.py": worth(30),
    "Student A_102_assignsubmission_file/lab12.py": worth(40),
    "Student C_103_assignsubmission_file/lab12.py": worth(49),
}
EXPORT = 'Student,ID,Lab 12 (1)\nPoints Possible,,50\n"D, Élève",104,\n"E, Student",105,\n'
ON_CANVAS = {"deleve_104_9001_lab12.py": worth(5)}


def totals(done):
    return {student: row["total"] for student, row in done.grades.items()}


def test_adjustments_may_come_from_excel(classroom):
    text = "Student;Points;Reason\n101;-1,5;late\n;;\nstudent c;+2;regrade\nnobody;1;x\n"
    done = classroom(CLASS, adjustments=text.encode("utf-16"))
    assert totals(done) == {"101": "28.5", "102": "40", "103": "51"}
    assert "line 5 was not applied" in done.remarks
    assert [row["note"] for row in done.grades.values()] == [
        "",
        "",
        "Adjustments take the total above the maximum.",
    ]


def test_an_adjustment_finds_the_name_that_canvas_ran_together(classroom):
    done = classroom(ON_CANVAS, adjustments='student,points,reason\n"D, Élève",1,x')
    assert totals(done) == {"104": "6"}


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("101,two,x", "line 2.*not 'two'"),
        ("Student A,1,x", "line 2.*101 .* or 102"),
        ("101,1,5,x", "line 2.*put quotes round the reason"),
        ("101,1,x,,,y", "line 2.*too many cells"),
        ("101,,x,01/02/2026,", "line 2.*due must be a time"),
        ("101,,x,,-3", "line 2.*total must be a score"),
        ("101,1,x,,45", "line 2.*both points and a total"),
        ("101,1,x\n101,,y,,45", "line 3.*A total is final"),
    ],
)
def test_a_bad_adjustment_names_its_line(classroom, lines, words):
    with pytest.raises(UsageError, match=words):
        classroom(CLASS, adjustments=f"student,points,reason,due,total\n{lines}\n")


def test_a_total_is_final_and_may_go_to_one_who_sent_nothing(classroom):
    text = "student,points,reason,due,total\n104,,By hand,,45\nStudent E,,Oral exam,,35\n"
    done = classroom(ON_CANVAS, EXPORT, text)
    assert done.upload[2:] == ['"D, Élève",104,45', '"E, Student",105,35']
    assert done.grades["104"]["adjustment"] == "40"
    assert "Oral exam" in (done.out / "students/105/report.html").read_text()


def test_an_adjustment_is_flagged_while_its_submission_is_not_the_one_it_was_made_for(classroom):
    def note(points, reason):
        text = f"student,points,reason\n104,45,{reason}\n"
        done = classroom({"deleve_104_9001_lab12.py": worth(points)}, adjustments=text)
        return done.grades["104"]["note"]

    assert note(0, "Only a colon") == ""
    for _ in range(2):
        assert "(+45) was made: it earned 0, and now earns 4" in note(4, "Only a colon")
    assert note(4, "Only a colon; checked again") == ""


def test_an_adjustment_is_held_to_the_work_that_the_instructor_last_saw(classroom):
    classroom(ON_CANVAS)
    fixed = {"deleve_104_9002_lab12.py": worth(50)}
    done = classroom(fixed, adjustments="student,points,reason\n104,45,Only a colon\n")
    assert "The submission has changed since the adjustment" in done.grades["104"]["note"]
