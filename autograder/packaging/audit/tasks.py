"""Grades the audit's samples, and collects what is found."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from autograder.engine.grading import Graded, Grader
from autograder.engine.intake.files import File
from autograder.engine.lab.catalog import load_lab
from autograder.engine.result import Status
from autograder.engine.sandbox.pool import in_parallel, process_launcher
from autograder.engine.settings import Settings
from autograder.packaging.audit.cases import Sample


@dataclass(frozen=True)
class Grading:
    lab: str
    settings: Settings
    sample: Sample
    only_its_problem: bool = False
    stop_at_failure: bool = False


@dataclass
class Tally:
    """Lines that count something, and under each heading the misses."""

    lines: list[str] = field(default_factory=list)
    misses: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def count(self, heading: str) -> str:
        return f"{len(self.misses[heading])} {heading}"

    def note_faults(self, graded: Iterable[tuple[Grading, Graded]]) -> None:
        self.misses["grader faults"] += [
            f"{task.sample.name}: {each.result.attention}"
            for task, each in graded
            if each.result.status is Status.GRADER_ERROR
        ]


def grade_all(tasks: Iterable[Grading], jobs: int | None) -> list[tuple[Grading, Graded]]:
    return sorted(in_parallel(_grade, tasks, jobs), key=lambda pair: pair[0].sample.name)


def _grade(task: Grading) -> tuple[Grading, Graded]:
    grader = Grader(
        load_lab(task.lab),
        task.settings,
        process_launcher(),
        only_problem=task.sample.problem if task.only_its_problem else None,
        stop_at_failure=task.stop_at_failure,
    )
    files = [File.of(name, text.encode()) for name, text in task.sample.files.items()]
    return task, grader.grade_files(files)
