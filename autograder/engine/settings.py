"""A course's settings, as plain data. `settings.toml` explains each one."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from typing import Annotated, Any, ClassVar, Literal

from autograder.engine import kit


class Allowed:
    """The limits on a value. Pydantic enforces them on a settings file; the zips do without it."""

    def __init__(self, **limits: float | str) -> None:
        self._limits = limits

    def __get_pydantic_core_schema__(self, kind: type, schema_of: Callable[[type], Any]) -> Any:
        return schema_of(kind) | self._limits


Seconds = Annotated[float, Allowed(ge=0.1, le=3600)]
Percent = Annotated[float, Allowed(ge=0, le=100)]
Amount = Annotated[float, Allowed(ge=0, le=10**6)]
Name = Annotated[str, Allowed(pattern=r"^[A-Za-z]\w*$")]
Visibility = Literal["after_published", "after_due_date", "visible", "hidden"]


@dataclass(frozen=True)
class Limits:
    call_seconds: Seconds = 5.0
    submission_seconds: Seconds = 50.0
    memory_mb: Annotated[int, Allowed(ge=100, le=10**6)] = 400


@dataclass(frozen=True)
class Slips:
    search: bool = True
    credit: bool = True
    #: The share of its problem's points that a slip costs.
    cost: Annotated[float, Allowed(gt=0, le=1)] = 0.4


@dataclass(frozen=True)
class Late:
    #: Of the lab's points, for each day begun.
    percent_per_day: Percent
    grace_minutes: Amount = 0.0
    max_percent: Percent = 100.0


@dataclass(frozen=True)
class Course:
    name: str = ""
    term: str = ""
    #: Markdown.
    policy: str = ""


@dataclass(frozen=True)
class HandItem:
    """Something that a person marks."""

    name: Name
    title: Annotated[str, Allowed(min_length=1)]
    points: Annotated[float, Allowed(gt=0, le=10**6)]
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
    __pydantic_config__: ClassVar = {"extra": "forbid", "strict": True, "allow_inf_nan": False}

    seed: Annotated[int, Allowed(ge=0)] = 12
    hidden_results: Visibility = "after_published"
    extra_packages: list[Name] = field(default_factory=list)
    points: dict[str, list[Annotated[float, Allowed(ge=0)]]] = field(default_factory=dict)
    limits: Limits = Limits()
    #: By lab, by "problem_1" and so on, and by the check's name.
    weights: dict[str, dict[str, dict[str, Amount]]] = field(default_factory=dict)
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
