"""Puts each lost point, and each lost check, down to a finding."""

from autograder.engine.diagnosis.repair import Repair
from autograder.engine.diagnosis.told import INHERITED, NOT_OWN, Told
from autograder.engine.diagnosis.trials import Verdicts
from autograder.engine.lab.definitions import Failure
from autograder.engine.place import Place, in_words
from autograder.engine.result import ProblemResult, same_reason


def share_out_the_loss(
    outcome: ProblemResult, faults: list[Told], sizes: dict[Repair, float]
) -> None:
    """A fault that was not mended costs its checks. Those that were mended share the rest."""
    records = {record.number: record for record in outcome.checks}
    left = sum(record.max_points for record in outcome.checks)
    left -= outcome.deduction + outcome.points
    for told in faults:
        told.finding.cost = round(min(told.price or 0, left), 4)
        left -= told.finding.cost
    unpriced = [told for told in faults if told.price is None]
    mended = [told for told in unpriced if told.repairs]
    weights = [max(sizes.get(repair, 1) for repair in told.repairs) for told in mended]
    others = [t.finding for t in unpriced if not t.repairs and t.finding.cause != INHERITED]
    for finding in others:
        own = (records.pop(number) for number in finding.checks if number in records)
        lost = sum(each.max_points for each in own if outcome.credit > 0 or not each.passed)
        finding.cost = round(min(lost, left / 2 if mended and lost > left else left), 4)
        left -= finding.cost
    for told, weight in zip(mended, weights, strict=True):
        told.finding.cost = round(left * weight / sum(weights), 4)
    if others and not mended and outcome.credit < 0:
        others[-1].cost = round(others[-1].cost + left, 4)


def point_checks_to_findings(submitted: Verdicts, cured: dict[str, list[Place]]) -> None:
    """A check points to another only if a run has shown that they fail for one reason."""
    findings = [each for each in submitted.outcome.findings if each.cause != NOT_OWN]
    by_number = {record.number: record for record in submitted.outcome.checks}
    heads = {f.checks[0] for f in findings if f.public >= by_number[f.checks[0]].public}
    for finding in reversed(findings):
        first = by_number[finding.checks[0]]
        message = submitted.failures.get(first.name, Failure("")).message
        for record in (by_number[number] for number in finding.checks):
            if record.passed or record.public > finding.public:
                continue
            if record is first:
                record.message, record.hint = finding.statement, finding.hint
                record.cause, record.follows = finding.cause, ""
            elif record.number not in heads and record.status == "failed":
                cured_at = cured.get(record.name, [])
                if len(cured_at) > 1:
                    record.message = f"Passes once {in_words(cured_at)} are fixed."
                elif cured_at or record.message == message or finding.cause == INHERITED:
                    record.message = same_reason(first.number)
                record.follows, record.hint, record.cause = first.number, "", ""
            elif record.number not in heads:
                record.follows = record.follows or first.number
