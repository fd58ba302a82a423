"""Late work is docked wherever its time is known, and flagged everywhere else."""

import json
from datetime import datetime, timedelta

import pytest
from support import worth

from autograder.engine.intake.times import read_time
from autograder.engine.late import charge, overdue
from autograder.engine.settings import Late, Settings
from autograder.entry.metadata import lateness_in

POLICY = Late(percent_per_day=10, grace_minutes=15, max_percent=30)
STRICT = Settings(late=POLICY)
DUE = datetime(2026, 12, 1, 23, 59)
BLACKBOARD = {
    "Lab 12_a_attempt_2026-12-01-23-59-59_lab12.py": worth(40),
    "Lab 12_b_attempt_2026-12-03-01-00-00_lab12.py": worth(40),
    "Lab 12_c_attempt_2026-12-03-01-00-00_lab12.py": worth(4),
}


def columns(done, *titles):
    return [tuple(row[title] for title in titles) for row in done.grades.values()]


@pytest.mark.parametrize(
    ("seconds", "is_late", "penalty"),
    [
        (59, False, 0),
        (60, True, 0),
        (15 * 60 + 59, True, 0),
        (16 * 60, True, 5),
        (86400, True, 5),
        (86400 + 60, True, 10),
        (9 * 86400, True, 15),
    ],
)
def test_each_day_begun_costs_its_share_up_to_the_cap(seconds, is_late, penalty):
    lateness = charge(overdue(DUE + timedelta(seconds=seconds), DUE), POLICY, 50)
    assert (lateness.is_late, lateness.penalty) == (is_late, penalty)


def test_late_work_is_docked_only_under_a_policy(classroom):
    assert columns(classroom(BLACKBOARD, due=DUE), "total", "late", "late_by") == [
        ("40", "no", ""),
        ("40", "yes", "1 d 1 h 1 min"),
        ("4", "yes", "1 d 1 h 1 min"),
    ]
    done = classroom(BLACKBOARD, due=DUE, settings=STRICT)
    assert columns(done, "total", "late_penalty") == [("40", "0"), ("30", "10"), ("0", "4")]
    assert "1 d 1 h 1 min" in (done.out / "students/b/report.html").read_text()
    assert json.loads((done.out / "students/b/results.json").read_text())["score"] == 30


@pytest.mark.parametrize(
    "text", ["12/13/2026 5:30 PM", "13/12/2026 17:30", "13.12.2026 17:30:00", "13 Dec 2026 17:30"]
)
def test_a_time_that_excel_rewrote_is_read_if_it_is_clear(text):
    assert read_time(text) == datetime(2026, 12, 13, 17, 30)
    assert read_time("12/04/2026 17:30") is None


def test_an_extension_moves_the_deadline_and_a_total_overrides_it(classroom):
    text = "student,reason,due,total\nb,Ill,2026-12-02,\nc,By hand,,20\n"
    done = classroom(BLACKBOARD, adjustments=text, due=DUE, settings=STRICT)
    assert columns(done, "total", "late_by")[1:] == [("35", "1 h 1 min"), ("20", "1 d 1 h 1 min")]


def test_moodles_worksheet_says_how_late(classroom):
    export = (
        "Identifier,Full name,Status,Grade,Maximum grade\n"
        "Participant 1,Student A,Submitted for grading - 1 day 2 hours late,,100\n"
    )
    done = classroom({"Student A_1_assignsubmission_file/a.py": worth(40)}, export, settings=STRICT)
    assert columns(done, "total", "late_by") == [("30", "1 d 2 h")]
    assert done.upload[1].endswith(",60,100")


@pytest.mark.parametrize(
    ("files", "due", "words"),
    [
        ({"a_LATE_101_5001_lab12.py": worth(40)}, DUE, "Canvas has a late policy of its own"),
        ({"a.py": worth(40), "b.py": worth(40)}, DUE, "No time is known for 2 submissions"),
        (BLACKBOARD, None, "no deadline is known"),
    ],
)
def test_without_a_time_or_a_deadline_nothing_is_docked_and_the_run_says_so(
    classroom, files, due, words
):
    done = classroom(files, due=due, settings=STRICT)
    assert set(columns(done, "late_penalty")) == {("0",)}
    assert words in done.remarks


@pytest.mark.parametrize(
    ("own_deadlines", "penalty"),
    [([None], 10), (["2026-12-03T07:00:00Z"], 5), ([None, "2026-12-04T00:00:00-08:00"], 0)],
)
def test_on_gradescope_each_student_has_their_own_deadline(tmp_path, own_deadlines, penalty):
    metadata = {
        "created_at": "2026-12-03T01:00:00.123456-08:00",
        "assignment": {"due_date": "2026-12-01T23:59:00.000000-08:00"},
        "users": [{"assignment": {"due_date": due}} if due else {} for due in own_deadlines],
    }
    (tmp_path / "submission_metadata.json").write_text(json.dumps(metadata))
    assert lateness_in(tmp_path, POLICY, 50).penalty == penalty
