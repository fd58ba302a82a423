"""What the instructor asks of a run, and what comes of it."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from autograder import kit
from autograder.roster import Row
from autograder.settings import Settings


@dataclass(frozen=True)
class Request:
    submissions: Path
    out: Path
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


@dataclass
class ClassResult:
    rows: list[Row] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    #: What must be read before anything is uploaded.
    warnings: list[str] = field(default_factory=list)
    #: The name of the filled-in gradebook.
    upload: str = ""
    #: How many students' results an earlier run had left up to date.
    reused: int = 0
