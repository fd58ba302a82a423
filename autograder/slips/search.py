"""Looks for one edit after which a failed public check passes. No hidden check takes part."""

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from autograder.checks import Check, Failure, Lab, Observation
from autograder.checks.runner import quietly
from autograder.sandbox.session import Session
from autograder.slips.candidates import Source, alternatives
from autograder.slips.edits import Edit
from autograder.slips.trial_runner import TrialRunner, Work

#: The work spent, once an edit is found, on looking for a better one or for another line.
SECOND_THOUGHTS, LONG_SECOND_THOUGHTS = 150, 1500
#: The share of the public weight from which failures count as serious.
SERIOUS = 0.2
MAX_RIVALS = 4
#: An edit that costs more must leave nothing failing.
LIKELY_COST = 3


@dataclass(frozen=True)
class Found:
    edit: Edit
    #: The public checks that still fail with it.
    failing: frozenset[str]
    #: Whether it is surely the slip, even if much still fails.
    is_sure: bool
    #: Other edits that do as well: in the same line, or of the same kind in another.
    rivals: tuple[Edit, ...] = ()


class Search:
    """`checks` are one problem's public checks, of which those named in `failing` fail."""

    def __init__(
        self,
        session: Session,
        lab: Lab,
        checks: list[Check],
        failing: frozenset[str],
        work: Work,
        is_out_of_time: Callable[[], bool],
    ) -> None:
        self._session, self._lab, self._checks, self._failing = session, lab, checks, failing
        self._work, self._is_out_of_time = work, is_out_of_time

    def mend(self, source: Source, target: Check, effort: float, *, is_minor: bool) -> Found | None:
        self._target, self._limit = target, self._work.done + effort
        self._tried: set[str] = set()
        self._gets_further: Edit | None = None
        passes, evidence = self._run(target, None)
        if passes or not evidence.calls:
            return None
        seen = evidence.latest or evidence.calls[-1]
        if is_minor and not (seen.crash or evidence.measurements or target.proves_edits):
            return None  # Too many edits would pass it by luck, and its own finding says enough.
        self._original = seen
        self._sketches = not (seen.crash and seen.axes)  # A crash in drawing needs real drawing.
        near = self._session.near_attributes()
        if found := self._best(source.pointed(seen.crash, seen.trace, near), are_pointed=True):
            return found
        if edit := self._gets_further:  # It cures this error, and another slip lies behind it.
            return Found(edit, self._failures(edit), is_sure=True)
        edits = source.general(seen.crash, seen.trace)
        found = self._best(edits, are_pointed=False)
        return found and self._with_rivals(found, edits)

    def _best(self, edits: Iterable[Edit], *, are_pointed: bool) -> Found | None:
        best: Found | None = None
        for edit in edits:
            if self._must_stop():
                break
            found = self._try(edit)
            if found and (not best or len(found.failing) < len(best.failing)):
                best = replace(found, is_sure=True) if are_pointed else found
                if not best.failing:
                    break
                # What still fails is likelier a second mistake if it is little.
                is_serious = share_of(best.failing, self._checks) >= SERIOUS
                more = LONG_SECOND_THOUGHTS if is_serious else SECOND_THOUGHTS
                self._limit = min(self._limit, self._work.done + more)
        return best

    def _with_rivals(self, found: Found, edits: list[Edit]) -> Found:
        """A sign that is wrong in one line can often be put right in the next, and the reverse."""
        self._limit, readings = self._work.done + SECOND_THOUGHTS, [found]
        for edit in alternatives(found.edit, edits):
            if self._must_stop() or len(readings) > MAX_RIVALS:
                break
            if (rival := self._try(edit)) and rival.failing <= found.failing:
                readings.append(rival)
        best = min(readings, key=lambda each: (len(each.failing), each.edit.cost))
        rivals = (
            each.edit for each in readings if each is not best and each.failing <= best.failing
        )
        return replace(best, is_sure=best.is_sure or found.is_sure, rivals=tuple(rivals))

    def _try(self, edit: Edit) -> Found | None:
        if edit.text in self._tried or edit.text == edit.block.text:
            return None
        self._tried.add(edit.text)
        passes, run = self._run(self._target, edit, sketches=self._sketches)
        if not passes:
            if not self._gets_further and run.calls and self._is_past_the_error(run.calls[-1]):
                self._gets_further = edit
            return None
        failing = self._failures(edit)
        if self._target.name in failing or not failing < self._failing:
            return None
        if any(self._spoils(check, edit) for check in self._checks if check.proves_edits):
            return None
        # Matching known numbers is no luck. Meeting a condition may be, and so may not crashing.
        is_convincing = bool(run.measurements) or share_of(failing, self._checks) < SERIOUS
        is_sure = is_convincing and (not failing or edit.cost <= LIKELY_COST)
        return Found(edit, failing, is_sure) if is_convincing or self._original.crash else None

    def _spoils(self, check: Check, edit: Edit) -> bool:
        """Whether the code stood up to this check's harder test, until it was edited."""
        if check.name in self._failing or self._run(check, edit)[0]:
            return False
        unedited = TrialRunner(self._session, self._lab, self._work, None)
        unedited.wants_proof = True
        return _passes(check, unedited)

    def _is_past_the_error(self, seen: Observation) -> bool:
        before, after = self._original.crash, seen.crash
        if not before or (after and not after.where and not seen.stopped):
            return False
        if before.is_a("SyntaxError"):
            return True
        return bool(seen.stopped) or not after or after.where != before.where

    def _failures(self, edit: Edit) -> frozenset[str]:
        run = TrialRunner(self._session, self._lab, self._work, edit)
        for check in self._checks:
            if not _passes(check, run):
                run.failed_checks.add((check.problem.number, check.name))
        return frozenset(name for _, name in run.failed_checks)

    def _run(
        self, check: Check, edit: Edit | None, *, sketches: bool = False
    ) -> tuple[bool, TrialRunner]:
        run = TrialRunner(self._session, self._lab, self._work, edit, sketches=sketches)
        run.wants_proof = edit is not None
        return _passes(check, run), run

    def _must_stop(self) -> bool:
        return self._work.done >= self._limit or self._is_out_of_time()


def share_of(names: Iterable[str], checks: list[Check]) -> float:
    weights = {check.name: check.weight for check in checks}
    return sum(weights[name] for name in names) / (sum(weights.values()) or 1)


def _passes(check: Check, run: TrialRunner) -> bool:
    """Random edits return all manner of things. One that breaks a check has not passed it."""
    run.problem = check.problem.number
    with contextlib.suppress(Failure, ArithmeticError, LookupError, TypeError, ValueError):
        with quietly():
            check.function(run, *check.subject)
        return True
    return False
