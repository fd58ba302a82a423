"""The steps that explain a submission's failures, in order.

1. lend    runs a problem with the solution's own functions for the earlier ones that it calls.
2. search  mends one fault after another, led by the numbers that the solution computes.
3. tell    writes one finding for each fault, at the lines that were mended, or that a run shows.
4. mark    gives credit for what the mended code earns, and none for work that is not its own.

All that a student may see early is settled first, in workers that meet no hidden input. Fresh
workers then run the hidden checks on the mended code, and search on from there.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from autograder.engine.diagnosis import mark
from autograder.engine.diagnosis.findings import Findings
from autograder.engine.diagnosis.mending import AMPLE, mend
from autograder.engine.diagnosis.own_work import own_share_of
from autograder.engine.diagnosis.recognise import recognise
from autograder.engine.diagnosis.repair import Repair
from autograder.engine.diagnosis.trials import MAX_STEPS, Bounds, Trials, Verdicts
from autograder.engine.diagnosis.variant import as_submitted
from autograder.engine.judge.runner import Runner
from autograder.engine.lab.definitions import Kind, NoAnswer, Problem
from autograder.engine.result import Result
from autograder.engine.sandbox.observation import Observation
from autograder.engine.sandbox.session import Session
from autograder.engine.settings import Settings

#: Their own findings say why the mark is low.
CAPPED = (Kind.ANOTHER_METHOD, Kind.NOT_OWN)
OUT_OF_TIME = "The search for slips ran out of time, and may have missed one."


@dataclass
class _Diagnosis:
    problem: Problem
    submitted: Verdicts
    findings: Findings
    #: How the latest variant did.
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
    diagnoses = list(_diagnoses(run, result))
    with Trials(run, settings, lambda: new_session(False, 0), sees_hidden=False) as public:
        for diagnosis in diagnoses:
            _diagnose(public, diagnosis, diagnosis.submitted.in_public)
    used = public.spent
    with Trials(run, settings, lambda: new_session(True, used), sees_hidden=True) as hidden:
        hidden.recordings |= public.recordings
        for diagnosis in diagnoses:
            if not public_only:
                _diagnose(hidden, diagnosis, diagnosis.submitted)
                _mark(hidden, diagnosis)
            sizes = {repair: mark.size_of(repair, settings.slips) for repair in diagnosis.repairs}
            diagnosis.findings.finish(run.session.program, sizes)
    if settings.slips.search and (public.ran_out_of_time or hidden.ran_out_of_time):
        result.attention.append(OUT_OF_TIME)


def _diagnoses(run: Runner, result: Result) -> list[_Diagnosis]:
    lab, loading = run.lab, run.session.loading
    whole = as_submitted(run.session.program, lab.functions, loading.stubs_at.values())
    everyone, found = [*lab.functions, *loading.renamed.values()], []
    for outcome in result.problems:
        problem = next(problem for problem in lab.problems if problem.number == outcome.number)
        own = [loading.renamed.get(name, name) for name in problem.functions]
        verdicts = Verdicts.of(whole.for_problem(own, everyone), outcome, run)
        if verdicts.failures:
            found.append(_Diagnosis(problem, verdicts, Findings(problem, verdicts), verdicts))
    return found


def _diagnose(trials: Trials, diagnosis: _Diagnosis, submitted: Verdicts) -> None:
    problem, variant = diagnosis.problem, diagnosis.last.variant
    diagnosis.findings.tell_breaches(trials, submitted)
    if diagnosis.findings.forfeited >= 1:
        diagnosis.findings.tell_the_rest(trials, submitted)
        return
    # A variant's runs fail no check for a forbidden call.
    is_judged = variant is submitted.variant and not diagnosis.findings.forfeited
    now = submitted if is_judged else trials.judge(variant, problem)
    if now.failures and not (diagnosis.repairs or diagnosis.lent):
        diagnosis.lent, now = _with_a_loan(trials, problem, now)
    if diagnosis.lent and not diagnosis.repairs:
        diagnosis.findings.tell_loan(trials, diagnosis.lent, now)
    # The solution's statements would turn anything into the method, so they mend only an attempt.
    borrows = bool(own_share_of(submitted, trials.submitted.solution.data_flow(problem)))
    searches = trials.settings.slips.search
    repairs = mend(trials, problem, now, diagnosis.tried, borrows=borrows) if searches else []
    diagnosis.repairs += repairs
    diagnosis.last = repairs[-1].after if repairs else now
    diagnosis.findings.tell_repairs(trials, repairs)
    for repair in (repair for repair in repairs if repair.is_a_typo):
        diagnosis.findings.tell_breaches(trials, repair.after)
    diagnosis.findings.tell_the_rest(trials, diagnosis.last)


def _with_a_loan(trials: Trials, problem: Problem, now: Verdicts) -> tuple[list[str], Verdicts]:
    """A fault costs once, so another problem's broken function costs nothing here."""
    run = trials.submitted
    counted = (c for c in trials.lab.checks if c.public or trials.sees_hidden)
    broken = {c.problem for c in counted if (c.problem.number, c.name) in run.failed_checks}
    broken |= {each for each in trials.lab.problems if each.number not in run.problems}
    renamed = run.session.loading.renamed
    calls = [failure.seen for failure in now.failures.values() if failure.seen]
    scenarios = filter(None, (seen.setup.scenario for seen in calls))
    used = now.variant.calls.union(*(each.parameters for each in scenarios)) - now.variant.own
    names = [n for p in broken for n in p.functions if renamed.get(n, n) in used]
    if not names or any(_lends_by_itself(seen) or seen.stopped == "budget" for seen in calls):
        return [], now
    if not run.solution.is_at_hand:
        advice = f" It calls your {' and '.join(sorted(names))}, so mend that first."
        failures = {name: f.but(hint=f.hint + advice) for name, f in now.failures.items()}
        return [], replace(now, failures=failures)
    after = trials.judge(now.variant.with_lent(run.solution.whole, sorted(names)), problem)
    # Code that suits the student's own function may crash on ours.
    crashes = [
        sum(isinstance(f, NoAnswer) for f in each.failures.values()) for each in (now, after)
    ]
    is_worse = (after.lost_points, crashes[1]) > (now.lost_points, crashes[0])
    return ([], now) if is_worse else (sorted(names), after)


def _lends_by_itself(seen: Observation) -> bool:
    return bool(seen.setup.stand_ins or seen.setup.watch)


def _mark(trials: Trials, diagnosis: _Diagnosis) -> None:
    outcome, damaged = diagnosis.submitted.outcome, diagnosis.findings.damaged
    if diagnosis.findings.forfeited >= 1:
        outcome.credit = -outcome.points
        return
    if known := recognise(trials, diagnosis.problem, diagnosis.repairs, diagnosis.last):
        diagnosis.findings.tell_known(known)
    failures = [failure for name, failure in diagnosis.last.failures.items() if name not in damaged]
    own_share = _own_share(trials, diagnosis)
    # What a borrowed statement computed is no evidence for junk.
    is_mended_junk = diagnosis.last.variant.is_borrowed and not own_share
    reproduced = 0 if is_mended_junk else _reproduced(trials, diagnosis)
    stages, forfeited = _stages(trials, diagnosis), diagnosis.findings.forfeited
    evidence = mark.Evidence(outcome, stages, failures, own_share, reproduced, forfeited, known)
    outcome.credit = round(mark.mark(evidence, trials.settings.slips) - outcome.points, 4)
    is_explained = known or forfeited or any(f.kind in CAPPED for f in failures)
    if outcome.credit < 0 and not is_explained:
        diagnosis.findings.tell_not_own()


def _stages(trials: Trials, diagnosis: _Diagnosis) -> list[tuple[float, Sequence[Repair]]]:
    """A later repair may cost more than it earns, as for a slip that only one check notices."""
    outcome, repairs = diagnosis.submitted.outcome, diagnosis.repairs

    def earned(after: Verdicts) -> float:
        damaged = (c for c in after.outcome.checks if c.name in diagnosis.findings.damaged)
        return after.outcome.points + sum(c.max_points for c in damaged if not c.passed)

    def kept(some: Sequence[Repair]) -> float:
        return mark.share_kept(mark.sizes_of(some, trials.settings.slips))

    stages: list[tuple[float, Sequence[Repair]]] = []
    best = max(outcome.points, earned(diagnosis.last) * kept(repairs))
    for count in range(0 if diagnosis.lent else 1, len(repairs)):
        fewer, after = repairs[:count], repairs[count].before
        if (outcome.max_points - after.lost_points) * kept(fewer) > best:
            is_whole = len(after.outcome.checks) == len(outcome.checks)
            after = after if is_whole else trials.judge(after.variant, diagnosis.problem)
            stages.append((earned(after), fewer))
    return [*stages, (earned(diagnosis.last), repairs)]


def _own_share(trials: Trials, diagnosis: _Diagnosis) -> float:
    """Code that mostly works, as it is or after small edits, needs no further proof."""
    outcome, last = diagnosis.submitted.outcome, diagnosis.last
    failures = diagnosis.submitted.failures.values()
    are_details = all((f.spot or f.where) and not (f.seen and f.seen.crash) for f in failures)
    works = are_details and outcome.points >= 0.5 * outcome.max_points
    is_mended = diagnosis.repairs and last.lost_points < 0.3 * outcome.max_points
    if works or (is_mended and not last.variant.is_borrowed):
        return 1
    readable = next((repair.before for repair in diagnosis.repairs if not repair.is_a_typo), last)
    return own_share_of(readable, trials.submitted.solution.data_flow(diagnosis.problem))


def _reproduced(trials: Trials, diagnosis: _Diagnosis) -> float:
    """Correct work in another style holds about half of the solution's numbers."""
    last = diagnosis.last
    failed = (c for c in trials.lab.checks_of(diagnosis.problem) if c.name in last.failures)
    if not (check := next(failed, None)) or last.lost_points <= 0.4 * last.outcome.max_points:
        return 0
    model = trials.submitted.solution.model(check)
    calls = trials.attempt(last.variant, check, last.run, Bounds(MAX_STEPS // 10, 300)).calls
    return min(1, 2 * model.reproduced_by(calls).score / max(float(model.weights.sum()), AMPLE))
