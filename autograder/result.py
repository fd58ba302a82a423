"""One submission's result: the single record that every renderer reads."""

import enum
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

#: The causes of a failure when a function is as in the starter file, and when it is not there.
NOT_ATTEMPTED, FUNCTION_MISSING = "not attempted", "function missing"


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
    #: The score outright, in place of the graded one.
    total: float | None = None
    #: An extension.
    due: datetime | None = None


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
    #: The student's function that it called, and the file and line of the fault if that is known.
    function: str = ""
    where: str = ""
    #: It went easy on the code, since an earlier check had failed.
    is_partial: bool = False
    #: Code that repeats the call of a failed public check. Its last line is the call.
    script: str = ""

    def clear_feedback(self) -> None:
        self.call = self.returned = self.message = self.hint = self.cause = self.printed = ""
        self.where, self.script, self.paths = "", "", None

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    @property
    def has_feedback(self) -> bool:
        """It did not pass; or it passed only because a slip masks another mistake."""
        return not self.passed or bool(self.message)

    @property
    def points(self) -> float:
        return self.max_points if self.passed else 0.0


@dataclass
class Slip:
    """A line at which one small edit makes a failed check pass."""

    cell: str
    line: int
    source: str
    #: What to look at in that line.
    kind: str
    #: For the instructor alone.
    edit: str
    #: Lines at which a like edit does as well.
    other_lines: list[int] = field(default_factory=list)
    #: The number of the first public check that it made fail.
    check: str = ""


@dataclass
class ProblemResult:
    number: int
    title: str
    max_points: float
    checks: list[CheckResult] = field(default_factory=list)
    slips: list[Slip] = field(default_factory=list)
    #: Points given back, since the code earns more once its slips are mended.
    credit: float = 0.0
    #: How it departs from the starter file or the allowed packages, and what that costs.
    departures: list[str] = field(default_factory=list)
    deduction: float = 0.0

    def slips_behind(self, check: CheckResult) -> list[Slip]:
        return [slip for slip in self.slips if slip.check == check.number]

    @property
    def points(self) -> float:
        return round(sum(check.points for check in self.checks) - self.deduction + self.credit, 4)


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
        changes = sum(problem.credit - problem.deduction for problem in self.problems)
        return round(sum(check.points for check in self.checks) + changes, 4)

    @property
    def max_points(self) -> float:
        return sum(problem.max_points for problem in self.problems)

    def adjusted_points(self, adjustments: Sequence[Adjustment], late_penalty: float = 0) -> float:
        for adjustment in adjustments:
            if adjustment.total is not None:
                return adjustment.total
        earned = max(0.0, self.points - late_penalty)
        return max(0.0, round(earned + sum(each.points for each in adjustments), 4))

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Result":
        result = cls(**data)
        result.status = Status(data["status"])
        result.problems = [ProblemResult(**problem) for problem in data["problems"]]
        for problem, stored in zip(result.problems, data["problems"], strict=True):
            problem.slips = [Slip(**slip) for slip in stored.get("slips", [])]
            problem.checks = [CheckResult(**check) for check in stored["checks"]]
            for check, fields in zip(problem.checks, stored["checks"], strict=True):
                check.paths = Paths(**fields["paths"]) if fields["paths"] else None
        return result
