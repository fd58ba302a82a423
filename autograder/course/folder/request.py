"""What the instructor asks of a run, and what comes of it."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from autograder.course.folder.doubts import Reason
from autograder.course.roster import Row
from autograder.engine import kit
from autograder.engine.intake.times import read_time
from autograder.engine.lab.catalog import layout_of
from autograder.engine.settings import Settings


@dataclass(frozen=True)
class Request:
    submissions: Path
    out: Path
    #: The name of one of ours, or the path of a folder.
    lab: str = kit.DEFAULT_LAB
    settings: Settings = field(default_factory=Settings)
    jobs: int | None = None
    reports: bool = True
    gradebook: Path | None = None
    column: str | None = None
    adjustments: tuple[Path, ...] = ()
    due: datetime | None = None
    #: The file that the settings came from.
    config: Path = kit.SETTINGS
    #: Earlier terms' work, which is compared but not graded.
    earlier: tuple[Path, ...] = ()
    #: No download was named, so the submissions are the lab's examples.
    is_example: bool = False
    #: The export was not named for this run, but remembered from an earlier one.
    is_export_remembered: bool = False

    @property
    def lab_name(self) -> str:
        return layout_of(self.lab).name

    @property
    def deadline(self) -> datetime | None:
        return self.due or read_time(self.settings.of(self.lab_name).due)


@dataclass
class ClassResult:
    rows: list[Row] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    #: What must be read before anything is uploaded.
    warnings: list[str] = field(default_factory=list)
    #: The name of the filled-in gradebook.
    upload: str = ""
    #: What a person should look at, the most doubtful first.
    queue: list[tuple[Row, Reason]] = field(default_factory=list)
    #: Since the last release, if any: how many grades have changed, and how many reports.
    changed: tuple[int, int] | None = None
    #: How many students' results an earlier run had left up to date.
    reused: int = 0
