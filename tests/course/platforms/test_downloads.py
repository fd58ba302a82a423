"""Each platform's download is sorted into the right students."""

from datetime import datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import seeded, write_files, zipped

from autograder.course.platforms import canvas, moodle
from autograder.course.platforms.downloads import open_download
from autograder.course.roster import folder_name
from autograder.engine.errors import UsageError
from autograder.engine.intake.files import File, unpack
from autograder.engine.late import overdue

METADATA = (
    """\
submission_1:
  :submitters:
  - {:name: Student A, :sid: '007', :email: a@example.edu}
  - {:name: Student B, :sid: , :email: b@example.edu}
  :created_at: 2026-12-02 08:00:00.123 Z
---
submission_2:
  :submitters:
  - {:name: Student A, :sid: '8', :email: c@example.edu}
  :created_at: 2026-12-01 01:00:00 -08:00
""".replace("{:name", "\n    :name")
    .replace(", :", "\n    :")
    .replace("}", "")
)
DUE = datetime(2026, 12, 1, 23, 59, tzinfo=timezone.utc)
# The files, and for each student id: the name, the files, and whether the work was late.
DOWNLOADS = {
    "canvas": (
        [
            "studenta_101_5001_lab12.py",
            "studenta_101_5002_helper.py",
            "studenta_LATE_102_5003_lab12-1.py",
            "élève_2_b_103_5004_lab_12_3_final.py",
            "LATE_anon_104_5005_lab12.py",
            "studentc_105_text.html",
            "_106_5006_lab12.py",
        ],
        {
            "101": ("studenta", ["helper.py", "lab12.py"], False),
            "102": ("studenta", ["lab12-1.py"], True),
            "103": ("élève_2_b", ["lab_12_3_final.py"], False),
            "104": ("anon", ["lab12.py"], True),
            "105": ("studentc", ["text.html"], False),
            "106": ("106", ["lab12.py"], False),
        },
    ),
    "moodle": (
        [
            "Student A_2001_assignsubmission_file/lab12.py",
            "Student A_2002_assignsubmission_file_/x/lab12.py",
            "Élève B_2003_assignsubmission_file_lab12.py",
            "Participant_2004_assignsubmission_file/lab12.py",
        ],
        {
            "2001": ("Student A", ["lab12.py"], False),
            "2002": ("Student A", ["x/lab12.py"], False),
            "2003": ("Élève B", ["lab12.py"], False),
            "2004": ("Participant", ["lab12.py"], False),
        },
    ),
    "blackboard": (
        [
            "Lab_12_user_a_attempt_2026-11-20-10-00-00_old.py",
            "Lab_12_user_a_attempt_2026-12-05-10-00-00_lab12.py",
            "Lab_12_user_a_attempt_2026-12-05-10-00-00.txt",
            "Lab_12_b2_attempt_2026-11-20-10-00-00.txt",
        ],
        {"user_a": ("user_a", ["lab12.py"], True), "b2": ("b2", [], False)},
    ),
    "blackboard in Dutch": (
        [
            "Lab 12_a@example.org_poging_2026-12-01-10-00-00_old.py",
            "Lab 12_a@example.org_poging_2026-12-01-10-01-00_lab12.py",
            "Lab 12_b@example.org_poging_2026-12-05-10-00-00_lab12.py",
        ],
        {
            "a@example.org": ("a@example.org", ["lab12.py"], False),
            "b@example.org": ("b@example.org", ["lab12.py"], True),
        },
    ),
    "brightspace": (
        [
            "index.html",
            "1001-7012 - Student A - Nov 30, 2026 915 PM/old.py",
            "1001-7012 - Student A - Nov 30, 2026 1105 PM/lab12.py",
            "1002-7012 - Student B - C - Dec 5, 2026 9_15 AM - lab12.py",
        ],
        {"1001": ("Student A", ["lab12.py"], False), "1002": ("Student B - C", ["lab12.py"], True)},
    ),
    "anonymous canvas": (
        ["anon_aB3xZ_501_lab12.py", "anon_aB3xZ_502_helper.py", "LATE_anon_zz9Xy_503_lab12.py"],
        {
            "aB3xZ": ("anon", ["helper.py", "lab12.py"], False),
            "zz9Xy": ("anon", ["lab12.py"], True),
        },
    ),
    "gradescope": (
        [
            "assignment_9_export/submission_metadata.yml",
            "assignment_9_export/submission_1/lab12.py",
            "assignment_9_export/submission_2/lab12.py",
            "assignment_9_export/submission_3/lab12.py",
        ],
        {
            "007": ("Student A", ["lab12.py"], True),
            "b@example.edu": ("Student B", ["lab12.py"], True),
            "8": ("Student A", ["lab12.py"], False),
            "submission_3": ("submission_3", ["lab12.py"], False),
        },
    ),
    "plain": (
        ["a.py", "b/lab12.py", "c.ipynb", "d.pdf", "e.py.txt", ".DS_Store"],
        {
            "a": ("a", ["a.py"], False),
            "b": ("b", ["lab12.py"], False),
            "c": ("c", ["c.ipynb"], False),
            "d": ("d", ["d.pdf"], False),
            "e": ("e", ["e.py.txt"], False),
        },
    ),
}


def students_in(path):
    with open_download(path, "lab12") as download:
        return {
            student.id: (
                student.name,
                sorted(str(f.path) for f in unpack(each.files)),
                each.marked_late or overdue(each.submitted or DUE, DUE) > timedelta(0),
            )
            for each in download.submissions
            for student in each.students
        }


@pytest.mark.parametrize("packing", ["folder", "zip", "zipped folder"])
@pytest.mark.parametrize("platform", DOWNLOADS)
def test_each_download_gives_its_students(tmp_path, platform, packing):
    names, expected = DOWNLOADS[platform]
    wrapper = "download/" * (packing == "zipped folder")
    files = {wrapper + name: METADATA if name.endswith(".yml") else "x" for name in names}
    write_files(tmp_path, files if packing == "folder" else {"class.zip": zipped(files)})
    assert students_in(tmp_path if packing == "folder" else tmp_path / "class.zip") == expected


def test_one_students_zip_is_not_a_class(tmp_path):
    write_files(tmp_path, {"a.zip": zipped({"work/lab12.py": "x", "work/helper.py": "x"})})
    assert list(students_in(tmp_path / "a.zip")) == ["a"]


def test_nothing_is_dropped_silently(tmp_path):
    write_files(
        tmp_path,
        {"a_1_11_lab12.py": "x", "b_2_12_lab12.py": "x", "emailed.py": "x", "list.csv": ""},
    )
    (tmp_path / "empty").mkdir()
    assert set(students_in(tmp_path)) == {"1", "2", "emailed", "empty"}
    with open_download(tmp_path, "lab12") as download:
        assert "list.csv" in download.remarks[-1]


@pytest.mark.parametrize("packing", ["zip", "folder"])
def test_the_downloads_of_two_sections_are_not_two_students(tmp_path, packing):
    names = DOWNLOADS["canvas"][0]
    files = dict.fromkeys(names, "x")
    for section in ("s1", "s2"):
        if packing == "zip":
            write_files(tmp_path, {f"{section}.zip": zipped(files)})
        else:
            write_files(tmp_path / section, files)
    with pytest.raises(UsageError, match=r"whole class downloads \(s1, s2\)"):
        students_in(tmp_path)
    with open_download(write_files(tmp_path, {"a.py": "x"}), "lab12") as download:
        assert [len(each.remarks) for each in download.submissions] == [0, 1, 1]


def test_a_date_in_a_canvas_file_name_is_not_an_id(tmp_path):
    write_files(tmp_path, {"a_104_9004_lab12.py": "x", "b_105_9005_2026_12_lab12.py": "x"})
    assert set(students_in(tmp_path)) == {"104", "105"}


def test_numbered_copies_of_the_lab_are_a_class_only_if_the_numbers_are_ids(tmp_path):
    for name, numbers in (("class", (1001, 1002)), ("one", (1, 2))):
        write_files(tmp_path, {f"{name}.zip": zipped({f"lab12-{n}.py": "x" for n in numbers})})
    assert list(students_in(tmp_path / "class.zip")) == ["lab12-1001", "lab12-1002"]
    assert list(students_in(tmp_path / "one.zip")) == ["one"]


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["a 2026-12-01 2115.py", "b 2026-12-01 2200.py"], "looks as if a platform made it"),
        (["sample a.py", "sample a (1).py"], "may be attempts by one student"),
        (["a_40017_first.py", "a_40017_second.py", "b_40018.py"], "may be attempts by one student"),
    ],
)
def test_an_unknown_download_does_not_pass_for_a_plain_folder(tmp_path, names, words):
    with open_download(write_files(tmp_path, dict.fromkeys(names, "x")), "lab12") as download:
        assert [words in " ".join(each.remarks) for each in download.submissions[:2]] == [True] * 2


def test_dates_in_plain_names_are_not_canvas_ids(tmp_path):
    write_files(tmp_path, {"hw_2026_12_a.py": "x", "hw_2026_12_b.py": "x"})
    assert set(students_in(tmp_path)) == {"hw_2026_12_a", "hw_2026_12_b"}


@pytest.mark.parametrize(
    ("name", "words"),
    [("absent", "no file or folder"), ("bad.zip", "Cannot read"), ("empty", "no submissions")],
)
def test_a_bad_path_names_the_cause(tmp_path, name, words):
    write_files(tmp_path, {"bad.zip": "x", "empty/README.md": "x"})
    with pytest.raises(UsageError, match=words):
        students_in(tmp_path / name)


word = st.text("abcéñ'-", min_size=1, max_size=6)
person = st.lists(word | st.sampled_from(["2", "03", "jr"]), min_size=1, max_size=3).map("_".join)
filename = st.sampled_from(["lab12.py", "lab_12_2.py", "12_1_lab.py", "a_20261201_120000_b.py"])


def sole_submission(platform, name):
    (submission,), left = platform({name: [File.of(name, b"")]})
    return submission.students[0].id, str(submission.files[0].path), submission.marked_late, left


@seeded
@given(person, st.booleans(), st.integers(1000, 10**7), st.integers(1000, 10**9), filename)
def test_canvas_names_give_the_user_id(name, late, user, attachment, file):
    joined = f"{name}{'_LATE' * late}_{user}_{attachment}_{file}"
    assert sole_submission(canvas.find_submissions, joined) == (str(user), file, late, [])


@seeded
@given(person, st.integers(1, 10**7), filename)
def test_moodle_names_give_the_participant_id(name, participant, file):
    joined = f"{name}_{participant}_assignsubmission_file_{file}"
    assert sole_submission(moodle.find_submissions, joined) == (str(participant), file, False, [])


@seeded
@given(st.lists(st.text("aA./\\ :é\x00", max_size=4), unique=True))
def test_folder_names_are_safe_and_distinct(ids):
    taken = set()
    names = [folder_name(each, taken) for each in ids]
    assert len({name.casefold() for name in names}) == len(ids)
    assert all(name.strip(".") and not set(name) & set("/\\:\0") for name in names)
