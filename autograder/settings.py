"""A course's settings, as plain data. `settings.toml` explains each one."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Limits:
    call_seconds: float = 5.0
    submission_seconds: float = 50.0
    memory_mb: int = 400


@dataclass(frozen=True)
class Settings:
    seed: int = 12
    hidden_results: str = "after_published"
    extra_packages: list[str] = field(default_factory=list)
    points: dict[str, list[float]] = field(default_factory=dict)
    limits: Limits = Limits()

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Settings":
        return cls(**{**values, "limits": Limits(**values["limits"])})
