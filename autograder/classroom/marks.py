"""Reads the markers' files for a run."""

from dataclasses import replace

from autograder.checks.catalog import load_lab, outline
from autograder.checks.rubric import blank_result
from autograder.classroom.directory import Directory
from autograder.classroom.index import ClassIndex
from autograder.classroom.request import Request
from autograder.marking.apply import limits_of
from autograder.marking.book import Book
from autograder.marking.files import marker_files, read_marks
from autograder.marking.history import keep_and_compare
from autograder.marking.rubric import Rubric
from autograder.settings import Settings


def read_book(request: Request, students: Directory, last: ClassIndex) -> tuple[Book, list[str]]:
    """With a warning of all that does not simply count."""
    paths = marker_files(request.out)
    files = [read_marks(path) for path in paths if path.suffix.lower() == ".csv"]
    rubric = Rubric({}, [])
    if files:  # The checks take a second to import.
        lab = load_lab(request.lab)
        blank, whole = blank_result(lab, request.settings), blank_result(lab, Settings())
        former = [*former_names(request, last), *limits_of(whole)]
        rubric = Rubric(limits_of(blank), [problem.number for problem in blank.problems], former)
    book = Book(files, students, rubric, last)
    unread = [p for p in paths if p.suffix.lower() != ".csv"]
    warnings = [*book.warnings, *(f"{p} was not read. Save it as a .csv file." for p in unread)]
    return book, warnings + keep_and_compare(request.out, book)


def former_names(request: Request, last: ClassIndex) -> list[str]:
    problems = (f"problem {problem.number}" for problem in outline(request.lab).problems)
    return sorted({*last.former, *last.limits, *problems})


def with_marks_settled(index: ClassIndex, book: Book) -> tuple[ClassIndex, Book]:
    """A row for a student who is new in this run was made for what this run found."""
    index = replace(index, presumed=book.presumed)
    book = Book(book.files, book.students, book.rubric, index)
    former = sorted({*index.former, *book.rubric.former})
    return replace(index, presumed=book.presumed, former=former), book
