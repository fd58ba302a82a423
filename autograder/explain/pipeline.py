"""The steps that explain a submission's failures, in order.

1. lend    runs a problem with the solution's own functions for the earlier ones that it calls.
2. search  mends one fault after another, led by the numbers that the solution computes.
3. tell    writes one finding for each fault, at the lines that were mended, or that a run shows.
4. mark    gives credit for what the mended code earns, and none for work that is not its own.

All that a student may see early is settled first, in workers that meet no hidden input. Fresh
workers then run the hidden checks on the mended code, and search on from there.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from autograder.checks import Observation, Problem, Runner
from autograder.checks.definitions import NoAnswer
from autograder.explain import mark
from autograder.explain.mending import AMPLE, mend
from autograder.explain.own_work import own_share_of
from autograder.explain.recognise import recognise
from autograder.explain.repair import Repair
from autograder.explain.tell import Teller
from autograder.explain.version import as_submitted
from autograder.explain.workshop import MAX_STEPS, Bounds, Verdicts, Workshop
from autograder.result import Result
from autograder.sandbox.session import Session
from autograder.settings import Settings

OUT_OF_TIME = "The search for slips ran out of time, and may have missed one."


@dataclass
class _Inquiry:
    problem: Problem
    submitted: Verdicts
    teller: Teller
    #: How the latest version did.
    last: Verdicts
    lent: list[str] = field(default_factory=list)
    repairs: list[Repair] = field(default_factory=list)
    tried: set[object] = field(default_factory=set)


def explain_failures(
    run: Runner,
    result: Result,
    settings: Settings,
    new_session: Callable[[bool, float], Session],
    *,
    public_only: bool,
) -> None:
    """`new_session` is told whether it is for the hidden checks, and how long the others took."""
    inquiries = list(_inquiries(run, result))
    with Workshop(run, settings, lambda: new_session(False, 0), sees_hidden=False) as public:
        for inquiry in inquiries:
            _inquire(public, inquiry, inquiry.submitted.in_public)
    used = public.spent
    with Workshop(run, settings, lambda: new_session(True, used), sees_hidden=True) as hidden:
        hidden.recordings |= public.recordings
        for inquiry in inquiries:
            if not public_only:
                _inquire(hidden, inquiry, inquiry.submitted)
                _mark(hidden, inquiry)
            sizes = {repair: mark.size_of(repair, settings.slips) for repair in inquiry.repairs}
            inquiry.teller.finish(run.session.program, sizes)
    if settings.slips.search and (public.ran_out_of_time or hidden.ran_out_of_time):
        result.attention.append(OUT_OF_TIME)


def _inquiries(run: Runner, result: Result) -> list[_Inquiry]:
    lab, loading = run.lab, run.session.loading
    whole = as_submitted(run.session.program, lab.functions, loading.stubs_at.values())
    everyone, found = [*lab.functions, *loading.renamed.values()], []
    for outcome in result.problems:
        problem = next(problem for problem in lab.problems if problem.number == outcome.number)
        own = [loading.renamed.get(name, name) for name in problem.functions]
        verdicts = Verdicts.of(whole.for_problem(own, everyone), outcome, run)
        if verdicts.failures:
            found.append(_Inquiry(problem, verdicts, Teller(problem, verdicts), verdicts))
    return found


def _inquire(shop: Workshop, inquiry: _Inquiry, submitted: Verdicts) -> None:
    problem, version = inquiry.problem, inquiry.last.version
    inquiry.teller.tell_breaches(shop, submitted)
    if inquiry.teller.forfeited >= 1:
        inquiry.teller.tell_the_rest(shop, submitted)
        return
    # A version's runs fail no check for a forbidden call.
    is_judged = version is submitted.version and not inquiry.teller.forfeited
    now = submitted if is_judged else shop.judge(version, problem)
    if now.failures and not (inquiry.repairs or inquiry.lent):
        inquiry.lent, now = _with_a_loan(shop, problem, now)
    if inquiry.lent and not inquiry.repairs:
        inquiry.teller.tell_loan(shop, inquiry.lent, now)
    # The solution's statements would turn anything into the method, so they mend only an attempt.
    borrows = bool(own_share_of(submitted, shop.submitted.solution.outline(problem)))
    searches = shop.settings.slips.search
    repairs = mend(shop, problem, now, inquiry.tried, borrows=borrows) if searches else []
    inquiry.repairs += repairs
    inquiry.last = repairs[-1].after if repairs else now
    inquiry.teller.tell_repairs(shop, repairs)
    for repair in (repair for repair in repairs if repair.is_a_typo):
        inquiry.teller.tell_breaches(shop, repair.after)
    inquiry.teller.tell_the_rest(shop, inquiry.last)


def _with_a_loan(shop: Workshop, problem: Problem, now: Verdicts) -> tuple[list[str], Verdicts]:
    """A fault costs once, so another problem's broken function costs nothing here."""
    run = shop.submitted
    counted = (c for c in shop.lab.checks if c.public or shop.sees_hidden)
    broken = {c.problem for c in counted if (c.problem.number, c.name) in run.failed_checks}
    broken |= {each for each in shop.lab.problems if each.number not in run.problems}
    renamed = run.session.loading.renamed
    calls = [failure.seen for failure in now.failures.values() if failure.seen]
    scenarios = filter(None, (seen.setup.scenario for seen in calls))
    used = now.version.calls.union(*(each.parameters for each in scenarios)) - now.version.own
    names = [n for p in broken for n in p.functions if renamed.get(n, n) in used]
    if not names or any(_lends_by_itself(seen) or seen.stopped == "budget" for seen in calls):
        return [], now
    if not run.solution.is_at_hand:
        for failure in now.failures.values():
            failure.hint += f" It calls your {' and '.join(sorted(names))}, so mend that first."
        return [], now
    after = shop.judge(now.version.with_lent(run.solution.whole, sorted(names)), problem)
    # Code that suits the student's own function may crash on ours.
    crashes = [
        sum(isinstance(f, NoAnswer) for f in each.failures.values()) for each in (now, after)
    ]
    is_worse = (after.lost_points, crashes[1]) > (now.lost_points, crashes[0])
    return ([], now) if is_worse else (sorted(names), after)


def _lends_by_itself(seen: Observation) -> bool:
    return bool(seen.setup.stand_ins or seen.setup.watch)


def _mark(shop: Workshop, inquiry: _Inquiry) -> None:
    outcome, damaged = inquiry.submitted.outcome, inquiry.teller.damaged
    if inquiry.teller.forfeited >= 1:
        outcome.credit = -outcome.points
        return
    if known := recognise(shop, inquiry.problem, inquiry.repairs, inquiry.last):
        inquiry.teller.tell_known(known)
    failures = [failure for name, failure in inquiry.last.failures.items() if name not in damaged]
    own_share = _own_share(shop, inquiry)
    # What a borrowed statement computed is no evidence for junk.
    reproduced = (
        _reproduced(shop, inquiry) if own_share or not inquiry.last.version.is_borrowed else 0
    )
    stages, forfeited = _stages(shop, inquiry), inquiry.teller.forfeited
    evidence = mark.Evidence(outcome, stages, failures, own_share, reproduced, forfeited, known)
    outcome.credit = round(mark.mark(evidence, shop.settings.slips) - outcome.points, 4)
    is_explained = known or forfeited or any(f.is_another_method or f.is_not_own for f in failures)
    if outcome.credit < 0 and not is_explained:
        inquiry.teller.tell_not_own()


def _stages(shop: Workshop, inquiry: _Inquiry) -> list[tuple[float, Sequence[Repair]]]:
    """A later repair may cost more than it earns, as for a slip that only one check notices."""
    outcome, repairs = inquiry.submitted.outcome, inquiry.repairs

    def earned(after: Verdicts) -> float:
        damaged = (c for c in after.outcome.checks if c.name in inquiry.teller.damaged)
        return after.outcome.points + sum(c.max_points for c in damaged if not c.passed)

    def kept(some: Sequence[Repair]) -> float:
        return mark.share_kept(mark.sizes_of(some, shop.settings.slips))

    stages: list[tuple[float, Sequence[Repair]]] = []
    best = max(outcome.points, earned(inquiry.last) * kept(repairs))
    for count in range(0 if inquiry.lent else 1, len(repairs)):
        fewer, after = repairs[:count], repairs[count].before
        if (outcome.max_points - after.lost_points) * kept(fewer) > best:
            is_whole = len(after.outcome.checks) == len(outcome.checks)
            after = after if is_whole else shop.judge(after.version, inquiry.problem)
            stages.append((earned(after), fewer))
    return [*stages, (earned(inquiry.last), repairs)]


def _own_share(shop: Workshop, inquiry: _Inquiry) -> float:
    """Code that mostly works, as it is or after small edits, needs no further proof."""
    outcome, last = inquiry.submitted.outcome, inquiry.last
    failures = inquiry.submitted.failures.values()
    are_details = all((f.spot or f.where) and not (f.seen and f.seen.crash) for f in failures)
    works = are_details and outcome.points >= 0.5 * outcome.max_points
    is_mended = inquiry.repairs and last.lost_points < 0.3 * outcome.max_points
    if works or (is_mended and not last.version.is_borrowed):
        return 1
    readable = next((repair.before for repair in inquiry.repairs if not repair.is_a_typo), last)
    return own_share_of(readable, shop.submitted.solution.outline(inquiry.problem))


def _reproduced(shop: Workshop, inquiry: _Inquiry) -> float:
    """Correct work in another style holds about half of the solution's numbers."""
    last = inquiry.last
    failed = (c for c in shop.lab.checks_of(inquiry.problem) if c.name in last.failures)
    if not (check := next(failed, None)) or last.lost_points <= 0.4 * last.outcome.max_points:
        return 0
    model = shop.submitted.solution.model(check)
    calls = shop.attempt(last.version, check, last.run, Bounds(MAX_STEPS // 10, 300)).calls
    return min(1, 2 * model.reproduced_by(calls).score / max(float(model.weights.sum()), AMPLE))
