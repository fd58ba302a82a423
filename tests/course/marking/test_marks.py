"""Marks by hand: from a marker's file to the totals, the reports, the queue and the uploads."""

import functools
import json
import sys
import zipfile

import pytest
from nbconvert import PythonExporter
from nbformat import v4
from support import (
    EXAMPLES,
    SOLUTION,
    edited,
    line_of,
    read_csv,
    read_grades,
    run,
    saved,
    worth,
    write_files,
)

from autograder.course.anonymity import veiled
from autograder.course.folder.doubts import Reason, reasons_in, within_room
from autograder.course.folder.request import Request
from autograder.course.marking.apply import item_of, marked
from autograder.course.marking.marks import Marks
from autograder.course.platforms.submissions import Student
from autograder.course.run.grade_class import grade_class
from autograder.engine.errors import UsageError
from autograder.engine.feedback.gradescope import results_json
from autograder.engine.feedback.mathematics import with_mathematics
from autograder.engine.grading import Grader
from autograder.engine.intake.answers import OWN_TEXT, PROMPT, answer_to, written_answers
from autograder.engine.lab.catalog import load_lab
from autograder.engine.settings import HandItem, LabSettings, Settings
from autograder.packaging import zips

ITEMS = [HandItem("style", "Clear code", 5), HandItem("why", "Why BFGS?", 3, written=True)]
BY_HAND = Settings(labs={"lab12": LabSettings(by_hand=ITEMS)})
CLASS = {"a_101_9001_lab12.py": worth(40), "b_102_9002_lab12.py": worth(30)}
EXPORT = "Student,ID,Lab 12 (1)\nPoints Possible,,58\nA,101,\nB,102,\n"
TITLES = "student,item,points,comment\n"
INVERSE = edited("np.linalg.solve(D2f(x), gradient)", "np.linalg.inv(D2f(x)) @ gradient")


@functools.cache
def handed_out():
    return zips.student_files(load_lab("lab12"), BY_HAND, pdf=False)


@pytest.fixture
def with_marks(classroom, tmp_path):
    def grade(files=CLASS, **marks):
        classroom(CLASS, EXPORT, settings=BY_HAND) if not (tmp_path / "out").exists() else None
        write_files(
            tmp_path / "out" / "marks", {f"{name}.csv": text for name, text in marks.items()}
        )
        return classroom(files, EXPORT, settings=BY_HAND)

    return grade


def test_a_student_with_an_unmarked_item_waits_and_is_counted(with_marks):
    done = with_marks(ta=TITLES + "101,style,4,\n101,why,1.5,\n102,style,5,")
    a, b = done.grades.values()
    assert (a["total"], a["max_total"], a["style"], b["unmarked"]) == ("45.5", "58", "4", "why")
    assert done.upload[2:] == ["A,101,45.5"]
    assert zipfile.ZipFile(done.out / "feedback.zip").namelist() == ["a_101_9001_lab12.py"]
    assert "unmarked: 1 student" in done.remarks
    assert done.outcome.reused == 2


@pytest.mark.parametrize(
    "form",
    [
        {},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"encoding": "cp1252", "delimiter": ";", "mark": ","},
    ],
)
def test_a_marks_file_reads_the_same_from_any_spreadsheet(with_marks, form):
    table = [
        ["Week 12"],
        ["Points", "Student ID", "Item ", "Comments"],
        ["4.5", "0101", "Style", "'=Café"],
        [],
    ]
    done = with_marks(ta=saved(table, **form))
    assert (done.grades["101"]["style"], done.outcome.warnings[:-1]) == ("4.5", [])
    assert "<p>=Café" in (done.out / "students/101/report.html").read_text()


@pytest.mark.parametrize("id", ["1,042", "1.042", "1\u00a0042", "1,042.00", "1042.0"])
def test_an_id_that_a_spreadsheet_showed_as_a_number_is_found(with_marks, id):
    files = {"a_1042_9001_lab12.py": worth(40), "b_1_9002_lab12.py": worth(30)}
    grades = with_marks(files, ta=f'{TITLES}"{id}",style,4,').grades
    assert (grades["1042"]["style"], grades["1"]["style"]) == ("4", "")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("101,style,6,", "from 0 to 5 points"),
        ("101,style,four,", "must be a number"),
        ("101,styel,4,", "Did you mean style"),
        ("101,problem_1,4,", "no check"),
        (",style,4,", "names no student"),
        ("101,why,2,Good, but short", "too many cells"),
        ("102,style,4,", "gives other points"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_lost(with_marks, tmp_path, row, words):
    text = f"{TITLES}102,style,5,\n{row}"
    with pytest.raises(UsageError, match=rf"ta\.csv, line 3.*{words}"):
        with_marks(ta=text)
    assert (tmp_path / "out/marks/ta.csv").read_text() == text
    assert len(read_grades(tmp_path / "out")) == 2


def test_what_is_not_used_is_named(with_marks, tmp_path):
    with_marks()
    write_files(tmp_path / "out/marks", {"other.xlsx": "PK"})
    remarks = with_marks(ta="student,item,points,mood\n999,style,4,\n101,style,4,good").remarks
    assert all(words in remarks for words in ("is from '999' (1 mark)", "'mood'", "other.xlsx"))


def test_markers_who_disagree_are_told_and_neither_counts(with_marks):
    done = with_marks(
        one=TITLES + "101,style,4,\n102,style,3,", two=TITLES + "101,style,2,\n102,style,3,"
    )
    assert [row["style"] for row in done.grades.values()] == ["", "3"]
    assert "one gave 4 and two gave 2" in read_csv(done.out / "review.csv")[0]["reason"]


def test_a_dispute_over_a_check_holds_the_student_back(classroom):
    check, out = "101,problem_1.solves_without_inverting", classroom(CLASS).out
    write_files(out / "marks", {"a.csv": f"{TITLES}{check},1,", "b.csv": f"{TITLES}{check},0,"})
    assert [row.split(",")[1] for row in classroom(CLASS, EXPORT).upload[2:]] == ["102"]


def test_points_that_a_problem_cannot_hold_are_named(with_marks):
    done = with_marks(ta="student,item,points,comment,problem\n101,comment,12,Bonus,1")
    assert done.grades["101"]["total"] == "50"
    assert "+2 from the comments on it does not count" in done.remarks


def test_marks_survive_and_are_flagged_when_the_work_changes(with_marks):
    marks = TITLES + "101,style,4,\n102,style,4,\n101,comment,,Wrong sign\n"
    with_marks(ta=marks)
    resent = CLASS | {"a_101_9001_lab12.py": worth(50)}
    for _ in range(2):
        done = with_marks(resent)
        assert done.grades["101"]["total"] == "54"
        assert ["has changed" in row["note"] for row in done.grades.values()] == [True, False]
    report = (done.out / "students/101/report.html").read_text()
    assert "On your earlier submission: Wrong sign" in report
    assert not with_marks(resent, ta=marks + "101,reviewed,,").grades["101"]["note"]


def test_only_code_and_answers_make_a_submission_another_one(with_marks):
    def is_flagged(answer, aside, **marks):
        texts = map(v4.new_markdown_cell, [aside, "# Question 1\n\nWhy BFGS?", answer])
        sent = v4.writes(v4.new_notebook(cells=[v4.new_code_cell(worth(40)), *texts]))
        done = with_marks({"a_101_9001_lab12.ipynb": sent}, **marks)
        return "has changed" in done.grades["101"]["note"]

    is_flagged("Cheap.", "A draft")
    assert not is_flagged("Cheap.", "A draft", ta=TITLES + "101,style,4,")
    assert not is_flagged("Cheap.", "Final")
    assert is_flagged("Cheap and quick.", "Final")


def test_marks_wait_on_the_shelf_while_another_lab_is_graded(with_marks, classroom):
    with_marks(ta=TITLES + "101,style,4,")
    classroom(CLASS, lab="lab12a")
    assert with_marks().grades["101"]["style"] == "4"


def test_a_verdict_a_comment_and_an_answer_reach_the_student(
    tmp_path, in_this_process, monkeypatch
):
    answer = 'ANSWER_why = r"""It is $O(n^2)$ <b>a step</b>."""'
    work = write_files(tmp_path / "in", {"a_101_9001_lab12.py": f"{INVERSE}\n{answer}"})
    request = Request(work, tmp_path / "out", settings=BY_HAND)
    grade_class(request)
    line = line_of(INVERSE, "def bfgs")
    marks = f"""student,item,points,comment,problem,line
101,problem_1.solves_without_inverting,1,Appeal upheld
101,comment,-0.5,<i>Say why</i>,2,{line}
101,style,4,Name your variables
101,why,3"""
    write_files(request.out, {"marks/ta.csv": marks})
    monkeypatch.setattr(Grader, "grade", None)
    grade_class(request)
    assert [
        read_grades(request.out)["101"][key] for key in ("problem_1", "problem_2", "total")
    ] == ["10", "9.5", "56.5"]
    report = (request.out / "students/101/report.html").read_text()
    for words in (
        "56.5 / 58",
        "gave this 1 of 1. Appeal upheld",
        "&lt;i&gt;Say why",
        "<msup>",
        "&lt;b&gt;a step",
    ):
        assert words in report
    assert "✗ Fail" not in report and "<strong>forms an inverse" not in report
    script = zipfile.ZipFile(request.out / "feedback.zip").read("a_101_9001_lab12.py").decode()
    assert "# MARKER: <i>Say why</i> [-0.5]\ndef bfgs" in script
    assert "Name your variables" in script and "FAIL" not in script
    document = json.loads((request.out / "students/101/results.json").read_text())
    assert document["score"] == sum(test["score"] for test in document["tests"]) == 56.5


def test_students_are_given_a_place_and_told_what_is_to_come(tmp_path, grade):
    files = handed_out()
    assert b"Why BFGS?" in files["lab12.md"] and b"| Clear code | 5 |" in files["lab12.md"]
    script, notebook = files["lab12.py"].decode(), v4.reads(files["lab12.ipynb"].decode())
    assert written_answers(script) == written_answers(v4.writes(notebook)) == {}
    at = next(n for n, cell in enumerate(notebook.cells) if PROMPT in cell.source)
    notebook.cells[at].source = notebook.cells[at].source.replace(PROMPT, r"When $\nabla^2 f$")
    notebook.cells.insert(at + 1, v4.new_markdown_cell("is costly."))
    colab = "\n\n".join(f'"""{c.source}"""' for c in notebook.cells[at : at + 1])
    forms = [
        v4.writes(notebook),
        PythonExporter().from_notebook_node(notebook)[0],
        script.replace('r"""\n\n"""', '"""\nWhen $\\nabla^2 f$ is costly.\n"""'),
        script + "# When $\\nabla^2 f$\n# is costly.",
        script.replace("ANSWER_", "# When $\\nabla^2 f$ is costly.\nANSWER_"),
        script + "When $\\nabla^2 f$ is costly.",
        v4.writes(notebook).replace("**Your answer to `why`:**", ""),
        colab.replace("f$", "f$ is costly."),
    ]
    for text in forms:
        assert (
            " ".join(answer_to("why", ["why"], written_answers(text)).split())
            == r"When $\nabla^2 f$ is costly."
        )

    write_files(tmp_path, files | {"lab12.py": SOLUTION})
    done = run([sys.executable, "check.py"], cwd=tmp_path)
    assert (done.returncode, "8 points are marked by hand" in " ".join(done.stdout.split())) == (
        0,
        True,
    )
    assert "No answer to Question 1" in done.stdout
    assert "still to come" in results_json(grade(SOLUTION, settings=BY_HAND), BY_HAND)


def test_an_answer_that_is_out_of_its_place_in_a_notebook_reaches_the_marker():
    starter = handed_out()["lab12.ipynb"].decode()
    under_the_question, at_the_end = v4.reads(starter), v4.reads(starter)
    next(c for c in under_the_question.cells if "# Question 1" in c.source).source += "\nCheap."
    assert answer_to("why", ["why"], written_answers(v4.writes(under_the_question))) == "Cheap."
    at_the_end.cells.append(v4.new_markdown_cell("It is cheap."))
    assert written_answers(v4.writes(at_the_end)) == {OWN_TEXT: "It is cheap."}


@pytest.mark.parametrize("name", ["aligned", "align*", "gather", "eqnarray*"])
@pytest.mark.parametrize("dollars", ["", "$$"])
def test_latex_of_several_lines_is_set_in_rows(name, dollars):
    page = with_mathematics(rf"{dollars}\begin{{{name}}} a &= b \\ c &= d \end{{{name}}}{dollars}")
    assert (page.count("<mtr>"), "&amp;" in page) == (2, False)


def test_latex_that_asks_for_more_than_mathematics_stays_text():
    page = with_mathematics(r"$\href{javascript:go()}{x} \text{<script>}$ $\frac{$ costs $5 or $6")
    assert "href=" not in page and "<script" not in page and "&lt;script" in page
    assert "costs $5 or $6" in page


def test_the_queue_holds_doubts_and_not_what_is_settled(grade):
    source = edited(
        *("for k in range(maxiter):", "for k in range(maxiter)"),
        *("def bfgs(", "def quasi_newton_method("),
        *(
            "z = np.linalg.lstsq(J(x), r(x), rcond=None)[0]",
            "z = steps.solve(k).next",
        ),
    )
    reasons = sorted(reasons_in(grade(source)), key=lambda reason: -reason.doubt)
    assert [reason.problem for reason in reasons] == [4, 2]
    assert "guessed" in reasons[1].text


def test_small_doubts_fill_the_queue_only_up_to_a_fifth_of_the_wrong_functions():
    sure, spare = Reason(1, "", 60), [Reason(2, "", doubt, is_spare=True) for doubt in (5, 7)]
    reasons = {"a": [sure, spare[0]], "b": [spare[1]]}
    assert within_room(reasons, 9) == {"a": [sure], "b": []}
    assert within_room(reasons, 10) == {"a": [sure], "b": [spare[1]]}


def test_the_lecture_shows_shared_faults_and_no_names(tmp_path, in_this_process):
    odd = edited("s = -H @ gradient", "s = -H @ np.tanh(gradient) * 0.37  # by first_sample")
    files = {
        "first_sample.py": odd,
        "second_sample.py": "\n" + odd,
        "third_sample.py": INVERSE,
        "right.py": SOLUTION,
    }
    grade_class(Request(write_files(tmp_path / "in", files), tmp_path / "out"))
    page = (tmp_path / "out" / "lecture.html").read_text()
    assert "50 % of the class" in page and "tanh" in page and "<svg" in page
    assert not [name for name in ("_sample", "inverse") if name in page]


def styled(points):
    return Settings(labs={"lab12": LabSettings(by_hand=[HandItem("style", "Style", points)])})


@pytest.mark.parametrize("table", ["marks/ta.csv", "adjustments.csv"])
def test_the_id_of_a_student_who_has_left_is_never_taken_for_a_name(classroom, table):
    files = {"first_second.py": worth(40), "second_first.py": worth(40)}
    out = classroom(files).out
    write_files(out, {table: "student,item,points,comment\nfirst_second,comment,-5,Private"})
    del files["first_second.py"]
    for _ in range(2):
        done = classroom(files)
        assert done.grades["second_first"]["total"] == "40"
        assert "no submission is from 'first_second'" in done.remarks


@pytest.mark.parametrize("last", ["102,comment,-5,Copied", '102,comment,-5,"Copied, see me"', ""])
@pytest.mark.parametrize("mark", ",;\t")
@pytest.mark.parametrize("table", ["out/marks/ta.csv", "out/adjustments.csv", "export.csv"])
def test_an_unclosed_quote_stops_the_run_at_its_line(classroom, tmp_path, table, mark, last):
    classroom(CLASS)
    titles = "Student,ID,Lab 12 (1),Notes\n" if table == "export.csv" else TITLES
    text = f'{titles}101,comment,1,"Two\nlines"\n101,comment,1,"Nice work\n{last}'
    write_files(tmp_path, {"export.csv": EXPORT, table: text.replace(",", mark)})
    with pytest.raises(UsageError, match=f"{table}, line 4 opens a quote"):
        classroom(CLASS, gradebook=tmp_path / "export.csv")


@pytest.mark.parametrize(("worth", "marks"), [(10, ["10", "8"]), (3, ["3", "2.4"])])
def test_marks_follow_their_items_worth(classroom, worth, marks):
    out = classroom(CLASS, settings=styled(5)).out
    write_files(out, {"marks/a.csv": TITLES + "101,style,5,"})
    classroom(CLASS, settings=styled(5))
    write_files(out, {"marks/b.csv": "student,item,points,Out of\n102,style,4,5"})
    for _ in range(2):
        done = classroom(CLASS, settings=styled(worth))
        assert [row["style"] for row in done.grades.values()] == marks
        assert f"style was worth 5 and is now worth {worth} (2 marks)" in done.remarks


@pytest.mark.parametrize("worth", [10, 3])
def test_a_mark_that_may_be_out_of_either_worth_is_named_and_waits(classroom, worth):
    out = classroom(CLASS, settings=styled(5)).out
    write_files(out, {"marks/ta.csv": TITLES + "101,style,4,"})
    for _ in range(2):
        done = classroom(CLASS, settings=styled(worth))
        assert done.grades["101"]["unmarked"] == "style"
        assert "do not say what they were out of" in done.remarks and "line 2" in done.remarks
    write_files(out, {"marks/ta.csv": "student,item,points,out_of\n101,style,4,4"})
    assert classroom(CLASS, settings=styled(worth)).grades["101"]["style"] == str(worth)


def test_a_new_rubric_keeps_full_points_and_sets_aside_what_it_dropped(tmp_path, in_this_process):
    work, out = write_files(tmp_path / "in", {"a.py": INVERSE}), tmp_path / "out"
    grade_class(Request(work, out))
    rows = ["problem_1.solves_without_inverting,1,,", "comment,-1,Why?,5", "reviewed,,,5"]
    last = next(check for check in load_lab("lab12").checks if check.problem.number == 5)
    rows.append(f"problem_5.{last.name},0,,")
    text = "student,item,points,comment,problem\n" + "".join(f"a,{row}\n" for row in rows)
    write_files(out, {"marks/ta.csv": text})
    grade_class(Request(work, out))
    weights = {"lab12": {"problem_1": {"solves_without_inverting": 2}}}
    settings = Settings(weights=weights, labs={"lab12": LabSettings(drop=[5])})
    outcome = grade_class(Request(work, out, settings=settings))
    assert read_grades(out)["a"]["total"] == "40"
    assert "✗ Fail" not in (out / "students/a/report.html").read_text()
    assert "no longer in the rubric (3 marks)" in " ".join(outcome.warnings)


def test_a_review_covers_only_the_warnings_that_there_were(classroom):
    own = (EXAMPLES / "all_correct.py").read_text() + worth(0)
    out = classroom({"a.py": own, "b.py": worth(40)}).out
    assert [row["student"] for row in read_csv(out / "review.csv")] == ["a"]
    write_files(out, {"marks/ta.csv": TITLES + "a,reviewed,,"})
    classroom({"a.py": own, "b.py": worth(40)})
    assert read_csv(out / "review.csv") == []
    classroom({"a.py": own, "b.py": worth(40), "copy.py": own})
    reasons = [row["reason"] for row in read_csv(out / "review.csv") if row["student"] == "a"]
    assert len(reasons) == 1 and "near copy of the work of copy" in reasons[0]


def test_an_untouched_starter_needs_no_mark_unless_it_has_an_answer(tmp_path, in_this_process):
    starter = handed_out()["lab12.py"].decode()
    files = {"blank.py": starter, "words.py": starter + "# It is cheap."}
    grade_class(Request(write_files(tmp_path / "in", files), tmp_path / "out", settings=BY_HAND))
    blank, words = read_grades(tmp_path / "out").values()
    assert (blank["total"], blank["unmarked"], words["unmarked"]) == ("0", "", "style why")


def test_after_an_overruling_no_check_points_to_the_overruled_one(grade):
    result = grade(edited("x = x - z", "x = x + z"), only=4)
    first, second, third, *_ = (check for check in result.checks if not check.passed)
    assert third.message == f"Fails for the same reason as check {first.number}."
    marks = Marks(((item_of(first), first.max_points, ""),))
    after = {check.number: check for check in marked(result, marks, [], {}).checks}
    assert after[second.number].message == first.message
    assert after[third.number].message == f"Fails for the same reason as check {second.number}."
    marks = Marks(tuple((item_of(c), c.max_points, "") for c in (first, second, third)))
    (problem,) = marked(result, marks, [], {}).problems
    assert (problem.points, problem.findings) == (10, [])


def test_a_report_has_the_gradebooks_name(classroom):
    done = classroom({"samplea_101_9001_lab12.py": worth(40)}, EXPORT.replace("A,", '"Sample, A",'))
    assert "Sample, A (101)" in (done.out / "students/101/report.html").read_text()


@pytest.mark.parametrize(
    ("name", "text", "shown"),
    [
        ("Li Émile", "# by EMILE li, e\u0301mile_2", "# by … …, …_2"),
        (
            "Li Émile",
            "open('/home/lemi/x') C:\\Users\\L Emi\\y",
            "open('/home/…/x') C:\\Users\\…\\y",
        ),
        ("Li Émile", "Graded EmiHw(1).py, of 1042", "Graded …, of …"),
        ("samplefirst", "# First Sample's lab", "# … …'s lab"),
        ("1042", "# Name: Nobody Known", "# Name:…"),
    ],
)
def test_hiding_a_name_hides_each_way_to_write_it(name, text, shown):
    assert veiled(text, Student("1042", name)) == shown
