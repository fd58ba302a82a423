"""From each platform's download and export to the file that it imports."""

import pytest
from support import saved, worth

from autograder.engine.errors import UsageError

MOODLE_TITLES = (
    "Identifier,Full name,Status,Group,Grade,Maximum grade,Grade can be changed,"
    "Last modified (submission),Last modified (grade)"
)
CANVAS_HEAD = (
    "Student,ID,SIS Login ID,Section,Lab 11 (71),Lab 12 (72),Final Score\n"
    ",,,,,Manual Posting,\n    Points Possible,,,,20.00,50.00,(read only)\n"
)


def canvas_export(*cells):
    rows = (f"Student {who},100{n},{who},S,18,{cell},45\n" for n, (who, cell) in enumerate(cells))
    return CANVAS_HEAD + "".join(rows)


@pytest.mark.parametrize("word", ["Participant ", "Teilnehmer/in"])
def test_in_a_moodle_group_each_member_gets_their_own_teams_grade(classroom, word):
    # Each team's number is that of a participant in the other team.
    files = {
        "Team 1_13_assignsubmission_file/lab12.py": worth(10),
        "Team 2_11_assignsubmission_file/lab12.py": worth(20),
    }
    titles = MOODLE_TITLES if word == "Participant " else "ID,Name,Status,Gruppe,B,W,Ä,A,Z"
    rows = [
        f"{word}{11 + n},Student {n},Done,Team {1 + n // 2},{{}},50.00,Yes,-,-" for n in range(4)
    ]
    done = classroom(files, "\n".join([titles, *(row.format("") for row in rows)]))
    assert done.upload[1:] == [row.format(10 if n < 2 else 20) for n, row in enumerate(rows)]


def test_canvas_gets_back_only_the_lab_and_the_rows_that_were_graded(classroom):
    done = classroom({"astudent_1000_5000_lab12.py": worth(45)}, canvas_export("A ", "B "))
    assert done.upload == [
        "Student,ID,SIS Login ID,Section,Lab 12 (72)",
        "    Points Possible,,,,50.00",
        "Student A,1000,A,S,45",
    ]


def test_a_letter_is_a_grade_and_not_assigned_is_left_alone(classroom):
    files = {
        "astudent_1000_5000_report.pdf": "x",
        "bstudent_1001_5001_lab12.py": worth(45),
        "cstudent_1002_5002_lab12.py": worth(45),
    }
    done = classroom(files, canvas_export(("A", "A-"), ("B", "B+"), ("C", "N/A")))
    assert done.upload[2:] == ["Student B,1001,B,S,45"]
    for words in ("Kept the grade that was already there", "B+ by 45", "Marked N/A"):
        assert words in done.remarks


def test_lab_12_5_is_not_lab_12(classroom):
    export = "Student,ID,Lab 12.5 (1),Newton (2)\nPoints Possible,,5,50\nStudent A,1000,,\n"
    with pytest.raises(UsageError, match="Name one with COLUMN"):
        classroom({"astudent_1000_5000_lab12.py": worth(45)}, export)


def test_an_anonymous_token_is_never_taken_for_an_id(classroom):
    done = classroom({"anon_1000_5000_lab12.py": worth(45)}, canvas_export("A "))
    assert (len(done.upload), "it is anonymous" in done.remarks) == (2, True)


def test_a_german_worksheet_goes_back_as_it_came(classroom):
    lines = [
        "ID,Vollständiger Name,Status,Bewertung,Bestwertung,Änderbar,Abgabe,Bewertet",
        'Teilnehmer/in7,Student A,Abgegeben,{},"100,00",Ja,"Dienstag, 1. Dezember 2026, 21:15",-',
    ]
    files = {"Student A_7_assignsubmission_file/lab12.py": worth(40.25)}
    done = classroom(files, "\n".join(lines).format(""))
    assert done.upload == [line.format('"80,5"') for line in lines]


@pytest.mark.parametrize("titles", ["Identifier,Full name,Status,Grade,Scale", "ID,N,S,B,Skala"])
def test_a_moodle_scale_is_refused_for_what_it_is(classroom, titles):
    export = f'{titles},C,D,E\nParticipant 7,Student A,Done,,"Not yet\nCompetent",Yes,-,-\n'
    with pytest.raises(UsageError, match="graded on a scale"):
        classroom({"Student A_7_assignsubmission_file/lab12.py": worth(40)}, export)


def test_blackboard_is_filled_in_from_the_last_attempt(classroom):
    files = {
        "Lab 12_a_attempt_2026-12-01-21-15-00_lab12.py": worth(10),
        "Lab 12_a_attempt_2026-12-01-21-16-00_lab12.py": worth(40),
    }
    titles = ["Last Name", "First Name", "Username", "Total [Total Pts: up to 100 Score] |70"]
    titles.append("Lab 12 [Total Pts: 25 Score] |72")
    rows = [["A", "Student", "a", "3", "Needs Grading"], ["B", "Student", "b", "3", ""]]
    done = classroom(files, saved([titles, *rows], "utf-16", "\t"))
    assert done.upload == [
        '"Last Name"\t"First Name"\t"Username"\t"Lab 12 [Total Pts: 25 Score] |72"',
        '"A"\t"Student"\t"a"\t"20"',
    ]


def test_brightspace_is_matched_by_name_and_gets_back_only_its_keys(classroom):
    files = {
        "91-72 - Student A - Dec 1, 2026 915 PM/lab12.py": worth(10),
        "91-72 - Student A - Dec 1, 2026 1105 PM/lab12.py": worth(40),
        "92-72 - Student B - Dec 1, 2026 800 AM/lab12.py": worth(30),
    }
    lab = "Lab 12 Points Grade <Numeric MaxPoints:50 Weight:10>"
    export = (
        f"OrgDefinedId,Last Name,First Name,{lab},End-of-Line Indicator\n"
        "#92,A,Student,,#\n#91,B,Student,,#\n#93,B,Student,,#\n"
    )
    done = classroom(files, export)
    assert done.upload == [f"OrgDefinedId,{lab},End-of-Line Indicator", "#92,40,#"]
    assert "matches several students in the gradebook: Student B (92)" in done.remarks
