"""The class's common faults, as a page to project. It has no names."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from autograder.course.anonymity import veiled
from autograder.course.folder.faults import Fault, fault_of
from autograder.course.folder.index import ClassIndex
from autograder.course.marking.groups import Group
from autograder.course.platforms.submissions import Student
from autograder.course.reports import TEMPLATES
from autograder.engine.feedback.listing import highlighted
from autograder.engine.feedback.pages import as_images, render
from autograder.engine.grading import Graded
from autograder.engine.result import Paths

MAX_SLIDES = 20


@dataclass(frozen=True)
class Slide:
    fault: Fault
    students: int
    line: str
    hint: str
    paths: Paths | None
    pictures: list[str]


def lecture_page(
    index: ClassIndex,
    groups: dict[str, Group],
    graded: Callable[[str], Graded | None],
    *,
    shows_hidden: bool,
) -> str:
    allowed = ([e for e in group if e[1].is_public or shows_hidden] for group in groups.values())
    shared = sorted((group for group in allowed if len(group) > 1), key=len, reverse=True)
    slides = list(_slides(shared[:MAX_SLIDES], graded))
    return render(
        TEMPLATES / "lecture.html", index=index, slides=slides, left_out=len(shared[MAX_SLIDES:])
    )


def _slides(groups: list[Group], graded: Callable[[str], Graded | None]) -> Iterator[Slide]:
    for group in groups:
        member, fault = max(group, key=lambda each: (each[1].is_exact, bool(each[1].line)))
        work, student = graded(member.folder), member.student
        problems = work.result.problems if work else []
        findings = (f for p in problems for f in p.findings if fault_of(p, f).key == fault.key)
        if work and (finding := next(findings, None)):
            line = _without_names(next(iter(finding.sources), ""), student)
            fault = replace(fault, detail=veiled(fault.detail, student))
            pictures = as_images(work.pictures.get(fault.problem, [])[:1])
            yield Slide(fault, len(group), line, finding.hint, finding.paths, pictures)


def _without_names(line: str, student: Student) -> str:
    pieces = (piece for piece in highlighted(line)[0] if piece[0] != "c")
    return "".join(veiled(text, student, is_code=style != "s") for style, text in pieces).strip()
