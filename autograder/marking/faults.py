"""Tells which students' functions go wrong in the same way, whether or not it has a name."""

import itertools
import re
import zlib
from dataclasses import dataclass

from autograder.reports import feedback
from autograder.result import Finding, ProblemResult, Result
from autograder.sandbox.place import NOWHERE

#: What differs between two students with the same fault.
PERSONAL = re.compile(r"^(With|Once) [^:]* (mended|fixed): | ?\([^()]*, line \d+\)|\n.*", re.DOTALL)


@dataclass(frozen=True)
class Fault:
    #: The same for all who have it.
    key: str
    problem: int
    title: str
    #: What was seen, if the title alone does not tell it from others.
    detail: str
    is_public: bool
    #: Where this student has it; and whether that is the only line named.
    cell: int | None
    line: int | None
    is_exact: bool


def faults_in(result: Result) -> list[Fault]:
    findings = (
        (p, f)
        for p in result.problems
        for f in p.shown_findings()
        if not feedback.is_unattempted(f)
    )
    return list({fault.key: fault for fault in itertools.starmap(fault_of, findings)}.values())


def fault_of(problem: ProblemResult, finding: Finding) -> Fault:
    title, detail = _words(finding)
    key = f"{problem.number}-{zlib.crc32(ascii((title, detail)).encode()):08x}"
    place = next(iter(finding.places), NOWHERE)
    where = place.cell_number, place.line or None, len(finding.places) == 1
    return Fault(key, problem.number, title, detail, finding.public, *where)


def _words(finding: Finding) -> tuple[str, str]:
    """All meet the same inputs, so the same wrong numbers or the same error mean the same fault."""
    seen = feedback.printable(PERSONAL.sub("", finding.message))[:300]
    if finding.cause and not finding.symptom.startswith("raises "):
        return feedback.printable(finding.cause), ""
    name = finding.cause or finding.symptom
    return (feedback.printable(name), seen) if name else (seen, "")
