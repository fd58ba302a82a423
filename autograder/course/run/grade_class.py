"""Grades a download from end to end."""

from importlib.util import find_spec

from autograder.course.directory import Directory
from autograder.course.folder import last_run
from autograder.course.folder.index import ClassIndex
from autograder.course.folder.releases import marks_checksums, read_releases
from autograder.course.folder.request import ClassResult, Request
from autograder.course.folder.store import ADJUSTMENTS, Store
from autograder.course.gradebook.adjustments import EMPTY_FILE, read_adjustments
from autograder.course.gradebook.deadlines import Deadlines
from autograder.course.gradebook.entries import Handin, Roster
from autograder.course.gradebook.filling import Gradebook
from autograder.course.platforms.downloads import open_download
from autograder.course.run.copies import read_earlier
from autograder.course.run.read_marks import read_all_marks
from autograder.course.run.students import Progress, Students
from autograder.course.run.summaries import Summaries
from autograder.engine.errors import UsageError
from autograder.engine.lab.catalog import outline
from autograder.engine.lab.rubric import kept_problems, problem_points
from autograder.engine.writing import write


def grade_class(request: Request, on_progress: Progress = lambda done, total: None) -> ClassResult:
    """All input is read and validated before the first submission runs."""
    lab = outline(request.lab)
    gradebook, store = _gradebook(request), Store(request.out.resolve(), lab.name)
    with open_download(request.submissions, lab.name) as download, store.claimed() as moved:
        outcome = ClassResult(remarks=[*download.remarks, *_missing_packages(request)])
        earlier, released = read_earlier(request.earlier, lab), read_releases(store.root)
        outcome.warnings += [*moved, *last_run.warnings(request, store)]
        was_graded, last = store.graded_ids(), ClassIndex.of_the_last_run(store.root, lab.name)
        roster = Roster(download.submissions, gradebook.matcher if gradebook else None, was_graded)
        handins = _handins(request, roster, outcome)
        handins = gradebook.annotated(handins) if gradebook else handins
        everyone = Directory((e.student for each in handins for e in each.entries), was_graded)
        marks_read = marks_checksums(store.root)
        all_marks, warnings = read_all_marks(request, everyone, last)
        outcome.warnings += warnings
        students = Students(request, store, handins, all_marks, outcome)
        facts = students.grade(on_progress)
        platform = download.platform
        Summaries(students, facts, platform, gradebook, earlier, released, marks_read, last).write()
        last_run.remember(request, store)
    return outcome


def _gradebook(request: Request) -> Gradebook | None:
    if not request.gradebook:
        return None
    gradebook = Gradebook(request.gradebook, request.lab_name, request.column)
    copies = [(request.out / f"gradebook{suffix}").resolve() for suffix in gradebook.suffixes]
    if request.gradebook.resolve() in copies:
        raise UsageError(f"{request.gradebook} is where the filled-in copy goes. Move your export.")
    return gradebook


def _missing_packages(request: Request) -> list[str]:
    return [
        f"{name} is among the extra_packages, but is not installed, so work that uses it fails. "
        "Install it, and grade again."
        for name in request.settings.extra_packages
        if not find_spec(name)
    ]


def _handins(request: Request, roster: Roster, outcome: ClassResult) -> list[Handin]:
    own = request.out / ADJUSTMENTS
    if not request.adjustments and not own.exists():
        write(own, EMPTY_FILE)
    lines, unused = read_adjustments(request.adjustments or [own], own)
    outcome.warnings += unused
    for line in lines:
        roster.adjust(line)
    lab, settings = outline(request.lab), request.settings
    required = [
        p
        for p in kept_problems(lab, settings)
        if p.number not in settings.of(lab.name).extra_credit
    ]
    points = sum(problem_points(lab, settings, problem) for problem in required)
    points += sum(item.points for item in settings.of(lab.name).by_hand)
    deadlines = Deadlines(request.deadline, settings.late, points)
    handins = roster.handins(deadlines)
    outcome.remarks += [*roster.remarks, *deadlines.remarks()]
    return handins
