"""One submission's result: the single record that every renderer reads."""

import enum
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

from autograder.engine.place import Place

#: The causes of a failure when a function is as in the starter file, and when it is not there.
NOT_ATTEMPTED, FUNCTION_MISSING = "not attempted", "function missing"


class Status(str, enum.Enum):
    GRADED = "graded"
    SYNTAX_ERROR = "syntax_error"
    NO_CODE = "no_code"
    AMBIGUOUS = "ambiguous"
    REFUSED = "refused"
    GRADER_ERROR = "grader_error"


class Aside(str):
    """A note for the instructor that needs nobody, or that the queue says in its own way."""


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
    message: str = ""
    hint: str = ""
    #: The mistake's short name, if it is known.
    cause: str = ""
    #: The number of the earlier failure that explains this one.
    follows: str = ""
    #: The student's function that it called.
    function: str = ""
    #: It went easy on the code, since an earlier check had failed.
    is_partial: bool = False
    #: A marker's points, in place of the grader's verdict, and their words.
    set_points: float | None = None
    comment: str = ""

    @property
    def passed(self) -> bool:
        return self.status == "passed"

    @property
    def points(self) -> float:
        if self.set_points is not None:
            return self.set_points
        return self.max_points if self.passed else 0.0


@dataclass
class HandResult:
    name: str
    title: str
    max_points: float
    written: bool = False
    #: None until it is marked.
    points: float | None = None
    comment: str = ""
    answer: str = ""


@dataclass(frozen=True)
class Comment:
    """A marker's. Its points are added to its problem, or with none to the total."""

    text: str
    points: float
    problem: int | None
    cell: int | None
    line: int | None


@dataclass(slots=True)
class Finding:
    """One fault, as a teaching assistant would write it in the margin."""

    #: The numbers of the checks that it makes fail. It is told at the first.
    checks: list[str]
    #: Whether it owes nothing to a hidden check, so that a student may see it at once.
    public: bool
    message: str
    hint: str = ""
    #: The mistake's short name, if it is known.
    cause: str = ""
    #: What to call the fault if the mistake is not known, as in "a wrong step".
    symptom: str = ""
    #: The lines to circle, the likeliest first; their text; and what was seen there.
    places: list[Place] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    note: str = ""
    #: The points that it cost in the end, which depends on the hidden checks.
    cost: float = 0.0
    function: str = ""
    call: str = ""
    returned: str = ""
    printed: str = ""
    paths: Paths | None = None
    #: Code that repeats the call of a public check. Its last line is the call.
    script: str = ""
    #: A hidden finding tells the same fault by its name, and so takes its place in the end.
    is_restated: bool = False
    #: As in "Once line 3 is fixed", if only an edited variant of the code showed it.
    premise: str = ""
    is_a_crash: bool = False

    @property
    def statement(self) -> str:
        return f"{self.premise}: {self.message}" if self.premise else self.message


@dataclass
class Slip:
    """A small edit that mends a fault. It is for the instructor alone."""

    cell: str
    line: int
    source: str
    #: What to look at in that line.
    kind: str
    edit: str
    #: The other lines that it changes, or at which a like edit does as well.
    other_lines: list[int] = field(default_factory=list)
    #: The number of the public check that it was found with.
    check: str = ""


@dataclass
class ProblemResult:
    number: int
    title: str
    max_points: float
    checks: list[CheckResult] = field(default_factory=list)
    slips: list[Slip] = field(default_factory=list)
    #: Points given back for what the code earns once it is mended, or taken for what is no work.
    credit: float = 0.0
    #: How it departs from the starter file or the allowed packages, and what that costs.
    departures: list[str] = field(default_factory=list)
    deduction: float = 0.0
    #: In the order of their lines.
    findings: list[Finding] = field(default_factory=list)
    #: It counts in the total, but not in the maximum.
    is_extra: bool = False
    #: What the markers' comments add.
    marked: float = 0.0
    #: The grader's own functions that its figure was drawn with, if any.
    drawn_with: str = ""
    #: A sentence on each guess that the grader made, of a function's name or its parameters.
    guesses: list[str] = field(default_factory=list)

    @property
    def heading(self) -> str:
        return f"Problem {self.number}: {self.title}" + (" (extra credit)" if self.is_extra else "")

    @property
    def is_untouched(self) -> bool:
        """Each of its functions is missing, or still as in the starter file."""
        roots = [check for check in self.checks if check.public and not check.follows]
        return bool(roots) and all(map(is_unattempted, roots))

    def shown_findings(self, with_hidden: bool = True) -> list[Finding]:
        if with_hidden:
            return [finding for finding in self.findings if not finding.is_restated]
        return [finding for finding in self.findings if finding.public]

    @property
    def points(self) -> float:
        return round(self.exact_points, 4)

    @property
    def exact_points(self) -> float:
        return min(max(self._unbounded, 0), self.max_points)

    @property
    def uncounted(self) -> float:
        """Of the comments' points, those that would take it below 0 or above its worth."""
        beyond = round(self._unbounded - self.exact_points, 2)
        return min(beyond, self.marked, key=abs) if beyond * self.marked > 0 else 0

    @property
    def _unbounded(self) -> float:
        points = sum(check.points for check in self.checks) - self.deduction + self.credit
        return points + self.marked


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
    by_hand: list[HandResult] = field(default_factory=list)
    comments: list[Comment] = field(default_factory=list)
    #: The items and checks on which the markers disagree.
    disputed: list[str] = field(default_factory=list)

    @property
    def checks(self) -> list[CheckResult]:
        return [check for problem in self.problems for check in problem.checks]

    @property
    def points(self) -> float:
        by_people = sum(item.points or 0 for item in self.by_hand)
        by_people += sum(comment.points for comment in self.comments if not comment.problem)
        return round(sum(problem.exact_points for problem in self.problems) + by_people, 4)

    @property
    def max_points(self) -> float:
        return sum(p.max_points for p in self.problems if not p.is_extra) + self.max_by_hand

    @property
    def max_by_hand(self) -> float:
        return sum(item.max_points for item in self.by_hand)

    @property
    def max_with_extra(self) -> float:
        """All that the grader can give."""
        return sum(problem.max_points for problem in self.problems)

    def adjusted_points(self, adjustments: Sequence[Adjustment], late_penalty: float = 0) -> float:
        for adjustment in adjustments:
            if adjustment.total is not None:
                return adjustment.total
        earned = max(0.0, self.points - late_penalty)
        return max(0.0, round(earned + sum(each.points for each in adjustments), 4))

    def to_dict(self) -> dict[str, Any]:
        asides = [note for note in self.attention if isinstance(note, Aside)]
        return asdict(self) | {"asides": asides}

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Result":
        result = cls(**{name: value for name, value in data.items() if name != "asides"})
        result.status = Status(data["status"])
        result.attention = [Aside(n) if n in data["asides"] else n for n in result.attention]
        result.by_hand = [HandResult(**item) for item in data["by_hand"]]
        result.problems = [ProblemResult(**problem) for problem in data["problems"]]
        for problem, stored in zip(result.problems, data["problems"], strict=True):
            problem.slips = [Slip(**slip) for slip in stored["slips"]]
            problem.checks = [CheckResult(**check) for check in stored["checks"]]
            problem.findings = [Finding(**finding) for finding in stored["findings"]]
            for finding, values in zip(problem.findings, stored["findings"], strict=True):
                finding.paths = Paths(**values["paths"]) if values["paths"] else None
                finding.places = [Place(place) for place in values["places"]]
        return result


def is_unattempted(found: CheckResult | Finding) -> bool:
    return found.cause in (NOT_ATTEMPTED, FUNCTION_MISSING)


def counted(problems: Sequence[ProblemResult]) -> list[ProblemResult]:
    """All but extra credit that was left undone."""
    return [problem for problem in problems if not (problem.is_extra and problem.is_untouched)]


def same_reason(check: str) -> str:
    return f"Fails for the same reason as check {check}."
