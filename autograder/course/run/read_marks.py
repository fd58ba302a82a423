"""Reads the markers' files for a run."""

from dataclasses import replace

from autograder.course.directory import Directory
from autograder.course.folder.index import ClassIndex
from autograder.course.folder.marks_file import marker_files, read_marks
from autograder.course.folder.request import Request
from autograder.course.folder.rubric_changes import Rubric
from autograder.course.marking.apply import limits_of
from autograder.course.marking.history import keep_and_compare
from autograder.course.marking.marks import AllMarks
from autograder.engine.lab.catalog import load_lab, outline
from autograder.engine.lab.rubric import blank_result
from autograder.engine.settings import Settings


def read_all_marks(
    request: Request, students: Directory, last: ClassIndex
) -> tuple[AllMarks, list[str]]:
    """With a warning of all that does not simply count."""
    paths = marker_files(request.out)
    files = [read_marks(path) for path in paths if path.suffix.lower() == ".csv"]
    rubric = Rubric({}, [])
    if files:  # The checks take a second to import.
        lab = load_lab(request.lab)
        blank, whole = blank_result(lab, request.settings), blank_result(lab, Settings())
        former = [*former_names(request, last), *limits_of(whole)]
        rubric = Rubric(limits_of(blank), [problem.number for problem in blank.problems], former)
    all_marks = AllMarks(files, students, rubric, last)
    unread = [p for p in paths if p.suffix.lower() != ".csv"]
    warnings = [
        *all_marks.warnings,
        *(f"{p} was not read. Save it as a .csv file." for p in unread),
    ]
    return all_marks, warnings + keep_and_compare(request.out, all_marks)


def former_names(request: Request, last: ClassIndex) -> list[str]:
    problems = (f"problem {problem.number}" for problem in outline(request.lab).problems)
    return sorted({*last.former, *last.limits, *problems})


def with_marks_settled(index: ClassIndex, all_marks: AllMarks) -> tuple[ClassIndex, AllMarks]:
    """A row for a student who is new in this run was made for what this run found."""
    index = replace(index, presumed=all_marks.presumed)
    all_marks = AllMarks(all_marks.files, all_marks.students, all_marks.rubric, index)
    former = sorted({*index.former, *all_marks.rubric.former})
    return replace(index, presumed=all_marks.presumed, former=former), all_marks
