"""The steps that explain a submission's failures, in order.

1. observe     runs a failed call again, and records what each part of the code does.
2. locate      takes the lines to circle from that recording.
3. substitute  finds a wrong formula, by putting the method's own value in its place.
4. search      mends one fault after another, so that the first does not hide the second.
5. mark        gives credit for what the mended code earns.
6. tell        writes one finding for each fault.

All that a student may see early is settled first, in a worker that meets no hidden input. A second
worker then runs the hidden checks on the mended code.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from autograder.checks import Problem, Runner
from autograder.explain import mark
from autograder.explain.search import Fault, Repair, mend
from autograder.explain.tell import Teller, write_verdicts
from autograder.explain.version import as_submitted
from autograder.explain.workshop import Verdicts, Workshop
from autograder.result import Finding, ProblemResult, Result, Slip
from autograder.sandbox.session import Session
from autograder.settings import Settings

OUT_OF_TIME = "The search for slips ran out of time, and may have missed one."


@dataclass(frozen=True)
class _Inquiry:
    problem: Problem
    submitted: Verdicts
    repairs: list[Repair]
    teller: Teller

    @property
    def earning(self) -> list[Repair]:
        """The repairs up to the first that earns nothing."""
        count = next((n for n, repair in enumerate(self.repairs) if not repair.earns), None)
        return self.repairs[:count]

    @property
    def broken_functions(self) -> frozenset[str]:
        """As far as the public checks show."""
        return self.submitted.version.own if self.submitted.in_public.failures else frozenset()


def explain_failures(
    run: Runner,
    result: Result,
    settings: Settings,
    new_session: Callable[[bool, float], Session],
    *,
    public_only: bool,
) -> None:
    """`new_session` is told whether it is the late one, and how long the early one took."""
    with Workshop(run, settings, new_session(False, 0), is_late=False) as early:
        inquiries: list[_Inquiry] = []
        for problem, verdicts in _failed_problems(run, result):
            inquiries.append(_inquire(early, problem, verdicts, inquiries))
    with Workshop(run, settings, new_session(True, early.session.spent), is_late=True) as late:
        # A worker that has been handed the method's values may earn nothing more from them.
        for inquiry in sorted(inquiries, key=_is_supplied):
            if not public_only:
                _conclude(late, inquiry)
            outcome = inquiry.submitted.outcome
            write_verdicts(outcome, inquiry.teller.findings, run.session.program)
            _share_out_the_loss(outcome, inquiry, settings)
    if settings.slips.search and (early.ran_out_of_time or late.ran_out_of_time):
        result.attention.append(OUT_OF_TIME)


def _failed_problems(run: Runner, result: Result) -> list[tuple[Problem, Verdicts]]:
    lab, renamed = run.lab, run.session.loading.renamed
    whole = as_submitted(run.session.program, lab.functions, run.session.loading.stubs_at.values())
    failed = []
    for outcome in result.problems:
        problem = next(problem for problem in lab.problems if problem.number == outcome.number)
        own = {renamed.get(name, name) for name in problem.functions}
        others = {*lab.functions, *renamed.values()} - own
        version = replace(whole, own=frozenset(own), others=frozenset(others))
        if (verdicts := Verdicts.of(version, outcome, run)).failures:
            failed.append((problem, verdicts))
    return failed


def _inquire(
    shop: Workshop, problem: Problem, submitted: Verdicts, earlier: list[_Inquiry]
) -> _Inquiry:
    public, calls = submitted.in_public, submitted.version.calls
    broken = [each for each in earlier if each.broken_functions & calls]
    if names := sorted(name for each in broken for name in each.broken_functions & calls):
        for failure in (each for each in public.failures.values() if each.may_be_inherited):
            failure.hint += f" It calls your {' and '.join(names)}, so mend that first."
    elsewhere = [repair for each in broken for repair in each.earning]
    repairs = mend(shop, problem, public, elsewhere) if shop.settings.slips.search else []
    inquiry = _Inquiry(problem, submitted, repairs, Teller(submitted, repairs))
    inquiry.teller.tell_repairs(shop)
    earning = inquiry.earning
    inquiry.teller.tell_the_rest(shop, earning[-1].after.in_public if earning else public, earning)
    submitted.outcome.slips = [
        _slip(repair, finding)
        for repair, finding in zip(repairs, inquiry.teller.repaired, strict=True)
        if repair.fault not in (Fault.FORMULA, Fault.LEFT_OUT, Fault.INHERITED)
    ]
    return inquiry


def _conclude(shop: Workshop, inquiry: _Inquiry) -> None:
    submitted, repairs, policy = inquiry.submitted, inquiry.earning, shop.settings.slips
    last = shop.judge(repairs[-1].after.version, inquiry.problem) if repairs else submitted
    inquiry.teller.tell_the_rest(shop, last, repairs)
    if not (policy.search and policy.credit):
        return
    best = mark.least_for_an_attempt(submitted, inquiry.problem, policy)
    best = max(best, mark.earned(submitted, repairs, last, policy))
    # A later repair may cost more than it earns, as for a typo in a line that seldom runs.
    for count in range(len(repairs) - 1, 0, -1):
        fewer, after = repairs[:count], repairs[count - 1].after
        lost_in_public = sum(c.max_points - c.points for c in after.in_public.outcome.checks)
        most = (submitted.outcome.max_points - lost_in_public) * mark.share_kept(fewer, policy)
        if most > best and after.version.is_supplied == last.version.is_supplied:
            mended = shop.judge(after.version, inquiry.problem)
            best = max(best, mark.earned(submitted, fewer, mended, policy))
    submitted.outcome.credit = round(max(0.0, best - submitted.outcome.points), 4)


def _is_supplied(inquiry: _Inquiry) -> bool:
    return any(repair.fault is Fault.FORMULA for repair in inquiry.earning)


def _share_out_the_loss(outcome: ProblemResult, inquiry: _Inquiry, settings: Settings) -> None:
    """A fault that was not mended costs its checks. Those that were mended share the rest."""
    checks = {check.number: check for check in outcome.checks}
    left = sum(check.max_points for check in outcome.checks) - outcome.deduction - outcome.points
    repaired = inquiry.teller.repaired
    for finding in outcome.findings:
        if not any(finding is each for each in repaired):
            own = (checks.pop(number) for number in finding.checks if number in checks)
            lost = sum(c.max_points for c in own if outcome.credit or not c.passed)
            finding.cost = round(min(left, lost), 4)
            left -= finding.cost
    policy = settings.slips
    weights = [policy.cost if r.site else mark.charge(r, policy) for r in inquiry.repairs]
    for finding, weight in zip(repaired, weights, strict=True):
        finding.cost = round(finding.cost + left * weight / (sum(weights) or 1), 4)


def _slip(repair: Repair, finding: Finding) -> Slip:
    edit, (place, *others) = repair.edit, [*repair.changed, *repair.rivals]
    source, lines = edit.block.lines[edit.line - 1].strip()[:200], [each.line for each in others]
    return Slip(
        place.cell, place.line, source, edit.kind.value, edit.diff, lines, finding.checks[0]
    )
