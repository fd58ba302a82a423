"""The class's common faults, as a page to project. It has no names."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from autograder.classroom.index import ClassIndex
from autograder.grading import Graded
from autograder.marking.faults import Fault, fault_of
from autograder.marking.queue import groups
from autograder.reports.pages import as_images, render
from autograder.result import Paths

MAX_SLIDES = 20
COMMENT = re.compile(r"""((?:[^#"']|"[^"]*"|'[^']*')*).*""")


@dataclass(frozen=True)
class Slide:
    fault: Fault
    students: int
    line: str
    hint: str
    paths: Paths | None
    pictures: list[str]


def lecture_page(
    index: ClassIndex, graded: Callable[[str], Graded | None], *, shows_hidden: bool
) -> str:
    return render("lecture.html", index=index, slides=list(_slides(index, graded, shows_hidden)))


def _slides(
    index: ClassIndex, graded: Callable[[str], Graded | None], shows_hidden: bool
) -> Iterator[Slide]:
    allowed = (
        [each for each in group if each[1].is_public or shows_hidden] for group in groups(index)
    )
    for group in [group for group in allowed if len(group) > 1][:MAX_SLIDES]:
        member, fault = max(group, key=lambda each: (each[1].is_exact, bool(each[1].line)))
        work = graded(member.folder)
        problems = work.result.problems if work else []
        findings = (f for p in problems for f in p.findings if fault_of(p, f).key == fault.key)
        if work and (finding := next(findings, None)):
            # A comment may hold a name.
            line = COMMENT.sub(r"\1", next(iter(finding.sources), "")).strip()
            pictures = as_images(work.pictures.get(fault.problem, [])[:1])
            yield Slide(fault, len(group), line, finding.hint, finding.paths, pictures)
