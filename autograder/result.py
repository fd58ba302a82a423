"""One submission's result: the single record that every renderer reads."""

import enum
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any


class Status(str, enum.Enum):
    GRADED = "graded"
    SYNTAX_ERROR = "syntax_error"
    NO_CODE = "no_code"
    AMBIGUOUS = "ambiguous"
    REFUSED = "refused"
    GRADER_ERROR = "grader_error"


@dataclass(frozen=True)
class Paths:
    """A solver's iterates beside the right ones."""

    theirs: list[list[float]]
    right: list[list[float]]
    minimum: list[float]


@dataclass(frozen=True)
class Adjustment:
    points: float
    reason: str


@dataclass(slots=True)
class CheckResult:
    number: str
    name: str
    title: str
    problem: int
    public: bool
    max_points: float
    #: passed, failed, skipped (what it rests on failed) or error (the grader's own fault).
    status: str = "passed"
    call: str = ""
    returned: str = ""
    message: str = ""
    hint: str = ""
    #: The mistake's short name, if it is known.
    cause: str = ""
    printed: str = ""
    #: The number of the earlier failure that explains this one.
    follows: str = ""
    paths: Paths | None = None

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    @property
    def points(self) -> float:
        return self.max_points if self.passed else 0.0


@dataclass
class ProblemResult:
    number: int
    title: str
    max_points: float
    checks: list[CheckResult] = field(default_factory=list)

    @property
    def points(self) -> float:
        return round(sum(check.points for check in self.checks), 4)


@dataclass
class Result:
    lab: str
    title: str
    problems: list[ProblemResult]
    status: Status = Status.GRADED
    #: What the student should know about the file as a whole.
    notes: list[str] = field(default_factory=list)
    #: Why an instructor should look at this submission.
    attention: list[str] = field(default_factory=list)
    not_enforced: list[str] = field(default_factory=list)

    @property
    def checks(self) -> list[CheckResult]:
        return [check for problem in self.problems for check in problem.checks]

    @property
    def points(self) -> float:
        return round(sum(check.points for check in self.checks), 4)

    @property
    def max_points(self) -> float:
        return sum(problem.max_points for problem in self.problems)

    def adjusted_points(self, adjustments: Sequence[Adjustment]) -> float:
        return max(0.0, round(self.points + sum(each.points for each in adjustments), 4))

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Result":
        result = cls(**data)
        result.status = Status(data["status"])
        result.problems = [ProblemResult(**problem) for problem in data["problems"]]
        for problem, stored in zip(result.problems, data["problems"], strict=True):
            problem.checks = [CheckResult(**check) for check in stored["checks"]]
            for check, fields in zip(problem.checks, stored["checks"], strict=True):
                check.paths = Paths(**fields["paths"]) if fields["paths"] else None
        return result
