"""Tells which students' functions go wrong in the same way, whether or not it has a name."""

import itertools
import zlib
from dataclasses import dataclass

from autograder.engine.feedback import wording
from autograder.engine.place import NOWHERE
from autograder.engine.result import Finding, ProblemResult, Result, is_unattempted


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
        (p, f) for p in result.problems for f in p.shown_findings() if not is_unattempted(f)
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
    seen = wording.printable(finding.message.partition("\n")[0])[:300]
    if finding.cause and not finding.is_a_crash:
        return wording.printable(finding.cause), ""
    name = finding.cause or finding.symptom
    return (wording.printable(name), seen) if name else (seen, "")
