"""A course's settings, as plain data. `settings.toml` explains each one."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from autograder import kit


@dataclass(frozen=True)
class Limits:
    call_seconds: float = 5.0
    submission_seconds: float = 50.0
    memory_mb: int = 400


@dataclass(frozen=True)
class Slips:
    search: bool = True
    credit: bool = True
    #: The share of its problem's points that a slip costs.
    cost: float = 0.4


@dataclass(frozen=True)
class Late:
    #: Of the lab's points, for each day begun.
    percent_per_day: float
    grace_minutes: float = 0.0
    max_percent: float = 100.0


@dataclass(frozen=True)
class Course:
    name: str = ""
    term: str = ""
    #: Markdown.
    policy: str = ""


@dataclass(frozen=True)
class HandItem:
    """Something that a person marks."""

    name: str
    title: str
    points: float
    #: Whether the starter files get a place for an answer in words.
    written: bool = False


@dataclass(frozen=True)
class LabSettings:
    #: As in 2027-02-12 23:59, perhaps with a zone.
    due: str = ""
    drop: list[int] = field(default_factory=list)
    extra_credit: list[int] = field(default_factory=list)
    by_hand: list[HandItem] = field(default_factory=list)

    @property
    def written(self) -> list[HandItem]:
        """The questions that are answered in words."""
        return [item for item in self.by_hand if item.written]


@dataclass(frozen=True)
class Settings:
    seed: int = 12
    hidden_results: str = "after_published"
    extra_packages: list[str] = field(default_factory=list)
    points: dict[str, list[float]] = field(default_factory=dict)
    limits: Limits = Limits()
    #: By lab, by "problem_1" and so on, and by the check's name.
    weights: dict[str, dict[str, dict[str, float]]] = field(default_factory=dict)
    slips: Slips = Slips()
    #: With none, late work is flagged, and loses nothing.
    late: Late | None = None
    course: Course = Course()
    labs: dict[str, LabSettings] = field(default_factory=dict)

    def of(self, lab: str) -> LabSettings:
        return self.labs.get(lab, LabSettings())

    @property
    def shows_hidden(self) -> bool:
        """Whether students see the hidden checks once the grades are published."""
        return self.hidden_results != "hidden"

    def weights_of(self, lab: str, problem: int) -> dict[str, float]:
        return self.weights.get(lab, {}).get(f"problem_{problem}", {})

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_snapshot(cls) -> "Settings":
        """The settings that this zip was built with; the defaults outside a zip."""
        if not kit.SETTINGS_SNAPSHOT.exists():
            return cls()
        return cls.from_dict(json.loads(kit.SETTINGS_SNAPSHOT.read_text(encoding="utf-8")))

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Settings":
        tables: dict[str, Any] = {
            "limits": Limits(**values["limits"]),
            "slips": Slips(**values["slips"]),
            "late": values["late"] and Late(**values["late"]),
            "course": Course(**values["course"]),
            "labs": {
                name: LabSettings(**lab | {"by_hand": [HandItem(**i) for i in lab["by_hand"]]})
                for name, lab in values["labs"].items()
            },
        }
        return cls(**values | tables)
