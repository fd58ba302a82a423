"""Searches for an edit that mends one fault.

An edit counts if the failed check then passes, or if the runs of several checks reproduce clearly
more of the solution's numbers, or if it gets past a crash that the error's message explains.
"""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from autograder.engine.diagnosis.borrowing import Borrower
from autograder.engine.diagnosis.candidates import general_edits, with_twins_first
from autograder.engine.diagnosis.edits.block import Block, Edit
from autograder.engine.diagnosis.edits.errors import GUESS, pointed_edits
from autograder.engine.diagnosis.edits.scope import Scope
from autograder.engine.diagnosis.edits.syntax import syntax_edits
from autograder.engine.diagnosis.probe import Probe, Reading
from autograder.engine.diagnosis.recording import Recording, places_of
from autograder.engine.diagnosis.repair import CLEAR_GAIN, GAIN, Repair, is_proven
from autograder.engine.diagnosis.suspects import FIRST, UNKNOWN
from autograder.engine.diagnosis.traps import trap_at
from autograder.engine.diagnosis.trials import Attempt, Trials, Verdicts
from autograder.engine.lab.definitions import WRONG_FORM, WRONG_VALUE, Check
from autograder.engine.place import Place
from autograder.engine.sandbox.observation import Crash

#: After an edit that is good but not perfect, the search goes on for so much work.
PATIENCE = 40
MAX_COST = 5
#: So many edits are tried, however long a run of the check is.
LEAST_TRIED = 8


class Search:
    def __init__(
        self,
        trials: Trials,
        now: Verdicts,
        probe: Probe,
        witnesses: Sequence[Check],
        *,
        borrows: bool,
    ) -> None:
        self._trials, self._now, self._variant = trials, now, now.variant
        self._probe, self._witness_checks = probe, witnesses
        self._data_flow = trials.submitted.solution.data_flow(probe.check.problem)
        self._texts: set[str] = set()
        self._limit, self._least, self._borrows = 0.0, LEAST_TRIED, borrows

    def repair(self, limit: float) -> Repair | None:
        """It ends when the work of all trials reaches the limit."""
        probe, self._limit = self._probe, limit
        if (crash := probe.start.crash) and (repair := self._by_its_error(crash)):
            return repair
        if not (probe.recording and probe.suspects):
            return None
        suspects = probe.suspects.costs()
        if probe.failure.spot:
            suspects |= dict.fromkeys(probe.failure.spot(probe.recording).places, FIRST)
        for block in self._variant.shared:  # The other problems show that these work.
            suspects |= {p: cost + 1 for p, cost in suspects.items() if block.line_at(p)}
        scopes = {block: self._scope(block) for block in self._variant.readable}
        borrowed = sorted(
            self._borrowed(probe.recording, suspects), key=lambda e: _cost(e, suspects)
        )
        edits = [*with_twins_first(general_edits(scopes, suspects), borrowed[:4]), *borrowed]
        likely = [edit for edit in edits if _cost(edit, suspects) <= MAX_COST]
        return self._best_of(sorted(likely, key=lambda edit: _cost(edit, suspects)), suspects)

    def _best_of(self, edits: Iterable[Edit], suspects: dict[Place, float]) -> Repair | None:
        """An edit that leaves nothing failing ends the search. Any other waits for a better."""
        whole: list[Repair] = []
        partial: list[tuple[Edit, float]] = []
        for edit, reading in self._readings(edits):
            gain = self._witnessed(edit, reading)
            is_first = suspects.get(edit.place) == FIRST
            if reading.passes and gain >= 0 and (repair := self._repair(edit, gain)):
                whole.append(repair)
                if is_proven(repair):
                    self._end_after(PATIENCE if repair.after.lost or repair.idle else 0)
            elif reading.passes or self._data_flow.draws_at_random:
                continue  # With random draws, numbers come and go by chance.
            elif edit.is_borrowed and self._has_a_trap:
                continue  # A formula that is pasted over a trap may not suit the lines after it.
            elif gain >= GAIN + 1.5 * max(0, _cost(edit, suspects) - 1):
                partial.append((edit, gain))
                if is_first and gain >= 2 * CLEAR_GAIN:
                    self._end_after(PATIENCE)

        first = self._probe.suspects and self._probe.suspects.first_wrong

        def promise(pair: tuple[Edit, float]) -> tuple[bool, float]:
            """The earliest place comes first: a formula pasted below it hides the fault."""
            edit, gain = pair
            is_early = first and edit.place.line <= first.place.line
            is_first = (is_early or suspects.get(edit.place) == FIRST) and gain >= CLEAR_GAIN
            return not is_first, edit.is_borrowed / 2 - round(gain)

        whole.sort(key=_doubts_about)
        if proven := next(filter(is_proven, whole), None):
            return proven
        partial.sort(key=promise)
        best = [pair for pair in partial[:4] if promise(pair) == promise(partial[0])]
        for some in (best, partial[len(best) : 4]):
            if repairs := list(filter(None, itertools.starmap(self._repair, some))):
                return min(repairs, key=lambda repair: len(repair.after.failures))
        return next(iter(whole), None)

    def _end_after(self, work: float) -> None:
        self._limit, self._least = min(self._limit, self._trials.work + work), 0

    def _witnessed(self, edit: Edit, reading: Reading) -> float:
        """The gain on several checks together. What loses on one of them is chance."""
        if edit.is_sure and not reading.attempt.crash:
            return max(reading.gain, CLEAR_GAIN)
        is_progress = reading.passes or reading.gain >= GAIN
        if self._is_our_crash(edit, reading.attempt) or not is_progress:
            return -1
        gain, failure = reading.gain, reading.attempt.failure
        if failure and (self._probe.failure.symptom, failure.symptom) == (WRONG_FORM, WRONG_VALUE):
            gain = max(gain, CLEAR_GAIN)
        for other in filter(None, (w.read(self._variant.edited(edit)) for w in self._witnesses)):
            if other.gain <= -GAIN and not other.passes:
                return -1
            gain += max(other.gain, GAIN) if other.passes else other.gain
        return max(gain, 0) if reading.passes else gain

    def _borrowed(self, theirs: Recording, suspects: dict[Place, float]) -> Iterator[Edit]:
        solution, probe = self._trials.submitted.solution, self._probe
        recordings = solution.recordings(probe.check) if self._borrows else []
        same_call = (each for each in recordings if each.seen.text == theirs.seen.text)
        if ours := next(same_call, recordings[0] if recordings else None):
            missing = set(probe.model.numbers[~probe.had.found].tolist())
            lacking = {node: None for node, keys in ours.numbers if not missing.isdisjoint(keys)}
            names = solution.variant(probe.check.problem).top_level
            borrower = Borrower(theirs, ours, list(lacking), names)
            yield from borrower.replacements(suspects)
            yield from () if probe.only_misplaces_the_answer else borrower.insertions()

    def _by_its_error(self, crash: Crash) -> Repair | None:
        """A syntax error, or a name that the error's message points to."""
        block = next((block for block in self._variant.blocks if block.line_at(crash.where)), None)
        if not block:
            return None
        if is_readable := block in self._variant.readable:
            near = self._trials.near_attributes(self._variant)
            line = block.line_at(crash.where)
            edits = pointed_edits(block, self._scope(block), line, crash, near)
        else:
            edits = syntax_edits(block)
        passing: list[tuple[Edit, Reading]] = []
        for edit, reading in self._readings(edits, screens=False):
            is_sure = edit.cost < GUESS or not is_readable
            is_past = not is_readable or self._is_past(crash, reading.attempt)
            if reading.passes:
                passing = [(edit, reading)]
                break
            if is_past and (is_sure or reading.gain >= GAIN):
                passing.append((edit, reading))
            if len(passing) > 12:
                break
        if not passing:
            return None

        def doubt(pair: tuple[Edit, Reading]) -> tuple[float, bool]:
            edit, reading = pair
            for_a_guess = 2 * CLEAR_GAIN if edit.cost >= GUESS else 0
            return for_a_guess - round(reading.gain), bool(reading.attempt.crash)

        edit, best = min(passing, key=doubt)
        return self._repair(edit, best.gain, is_a_typo=True)

    def _is_past(self, crash: Crash, attempt: Attempt) -> bool:
        if not (later := attempt.crash):
            return True
        missing = re.findall(r"'(\w+)'", later.message)[-1:]
        is_another_name = later.kind in ("NameError", "AttributeError") and any(
            name in re.findall(r"\w+", later.source) for name in missing
        )
        return later != crash and attempt.steps + is_another_name > self._probe.start.steps

    def _is_our_crash(self, edit: Edit, attempt: Attempt) -> bool:
        crash, before = attempt.crash, self._probe.start.crash
        if not crash or crash == before:
            return False
        return not before or crash.where.line in edit.result.edited - edit.block.edited

    def _readings(
        self, edits: Iterable[Edit], *, screens: bool = True
    ) -> Iterator[tuple[Edit, Reading]]:
        for edit in edits:
            is_spent = self._trials.work >= self._limit and len(self._texts) >= self._least
            if is_spent or self._trials.seconds_left <= 0:
                return
            is_new = edit.text not in self._texts and edit.text != edit.block.text
            if is_new and not self._calls_a_module(edit):
                self._texts.add(edit.text)
                variant = self._variant.edited(edit)
                if reading := self._probe.read(variant, screens=screens and not edit.is_sure):
                    yield edit, reading

    def _repair(self, edit: Edit, gain: float, *, is_a_typo: bool = False) -> Repair | None:
        """None if it spoils a check that had passed."""
        probe, now = self._probe, self._now
        after = self._trials.judge(self._variant.edited(edit), probe.check.problem)
        sound = {c.name for c in now.outcome.checks if c.passed and not c.is_partial}
        may_spoil = is_a_typo or (gain >= CLEAR_GAIN and after.lost_points < now.lost_points)
        if sound & after.lost and not may_spoil:
            return None
        repair = Repair(
            edit, probe.check, now, after, is_a_typo, gain, probe.only_misplaces_the_answer
        )
        if is_a_typo or not probe.suspects:
            return repair
        old, new = (set(re.findall(r"\w+", text)) for text in edit.old_and_new)
        idle = probe.suspects.behind(edit.place, old - new) if edit.is_borrowed else []
        return replace(repair, first_wrong=probe.suspects.first_wrong, idle=tuple(idle))

    @cached_property
    def _has_a_trap(self) -> bool:
        recording, suspects = self._probe.recording, self._probe.suspects
        if not (recording and suspects) or recording.seen.crash:
            return False
        return bool(trap_at(recording, places_of(suspects.wrong[:2]), self._probe.model.harmless))

    @cached_property
    def _witnesses(self) -> list[Probe]:
        return [
            Probe(self._trials, self._now, check, records=False) for check in self._witness_checks
        ]

    def _scope(self, block: Block) -> Scope:
        sorts = self._probe.recording.sorts if self._probe.recording else {}
        names = [each.name for each in self._variant.definitions]
        return Scope(block, self._variant.whole_file, names, sorts)

    def _calls_a_module(self, edit: Edit) -> bool:
        """One of the student's own, which is never edited, and may hold the fault."""
        called = re.findall(r"\w+(?=[(.])", edit.block.lines[edit.line - 1])
        return not self._variant.from_modules.isdisjoint(called)


def _doubts_about(repair: Repair) -> tuple[float, ...]:
    """A borrowed line that is put in may only do the work of a faulty one beside it."""
    edit = repair.edit
    adds_a_line = edit.is_borrowed and len(edit.result.lines) > len(edit.block.lines)
    return repair.after.lost_points, adds_a_line, bool(repair.idle), -round(repair.gain)


def _cost(edit: Edit, suspects: dict[Place, float]) -> float:
    """A line's right numbers say little about where it stands, or what the solution has there."""
    of_the_line = suspects.get(edit.place, UNKNOWN)
    if edit.is_borrowed or edit.moves:
        of_the_line = min(of_the_line, UNKNOWN)
    return edit.cost + of_the_line
