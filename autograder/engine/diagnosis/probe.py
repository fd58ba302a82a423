"""A failed check, run again on edited variants to see whether they come nearer to the solution."""

import ast
from dataclasses import dataclass
from functools import cached_property

from autograder.engine.diagnosis.model import weights_of
from autograder.engine.diagnosis.suspects import Suspects
from autograder.engine.diagnosis.trials import MAX_STEPS, Attempt, Bounds, Trials, Verdicts
from autograder.engine.diagnosis.variant import Variant
from autograder.engine.lab.definitions import Check
from autograder.engine.sandbox.numbers import keys_in
from autograder.engine.sandbox.observation import Observation

#: A recording with fewer events is run to its end each time.
SHORT_RUN = 1000


@dataclass(frozen=True)
class Reading:
    attempt: Attempt
    #: The weight of the solution's numbers that the edit brought, less those that it lost.
    gain: float

    @property
    def passes(self) -> bool:
        return not self.attempt.failure


class Probe:
    def __init__(
        self, trials: Trials, now: Verdicts, check: Check, *, records: bool = True
    ) -> None:
        self._trials, self._now, self.check = trials, now, check
        self.model, self.failure = trials.submitted.solution.model(check), now.failures[check.name]
        model = self.model
        ample = Bounds(min(MAX_STEPS, 4000 + 5 * model.steps), 300 + 3 * model.evaluations)
        self.start = self._attempt(now.variant, ample)
        self._kept = self.model.reproduced_by(self.start.calls)
        # An edit that only keeps a part of a formula in a variable brings nothing new.
        self.recording = trials.recording_of_failure(now, check) if records else None
        recorded = [self.recording.seen] if self.recording else []
        self.had = self.model.reproduced_by([*self.start.calls, *recorded])

    @cached_property
    def suspects(self) -> Suspects | None:
        return Suspects(self.recording, self.model) if self.recording else None

    @property
    def only_misplaces_the_answer(self) -> bool:
        """The run holds the answer, and returns no number that is wrong."""
        returned = keys_in(self.failure.seen.value if self.failure.seen else None)
        telling = returned[weights_of(returned) == 1].tolist()
        return self.had.has_the_answer and all(map(self.model.weight_of, telling))

    def read(self, variant: Variant, *, screens: bool = True) -> Reading | None:
        """None if the failed call, run only a little past its first wrong number, gains nothing."""
        if screens and self._screen:
            again = self._trials.repeat(variant, self.check.problem, *self._screen)
            if not (self.model.reproduced_by([again]).found & ~self.had.found).any():
                return None
        attempt = self._attempt(variant, self._usual)
        found, weights = self.model.reproduced_by(attempt.calls).found, self.model.weights
        gain = weights[found & ~self.had.found].sum() - weights[self._kept.found & ~found].sum()
        return Reading(attempt, gain)

    @cached_property
    def _screen(self) -> tuple[Observation, Bounds] | None:
        """That call, and how far to run it."""
        wrong = self.suspects and next(iter(self.suspects.wrong or self.suspects.stale), None)
        if not (self.recording and wrong and self.failure.seen) or self.had.has_the_answer:
            return None
        seen, events = self.failure.seen, self.recording.events[: wrong.position]
        before = sum(isinstance(event.node, ast.stmt) for event in events)
        evaluations = len(self.recording.evaluations_by(wrong))
        if len(self.recording.events) < SHORT_RUN:  # That number may be a harmless one.
            before = sum(isinstance(event.node, ast.stmt) for event in self.recording.events)
            evaluations = min(len(seen.evaluations), evaluations + 15)
        by_a_library = len(seen.library_evaluations) if seen.evaluations else 0
        return seen, Bounds(200 + 2 * before, 8 + 2 * evaluations + by_a_library)

    @cached_property
    def _usual(self) -> Bounds:
        """The student's loops may take many lines for one of the solution's."""
        ended = [call for call in self.start.calls if not call.stopped]
        steps = max(self.model.steps, sum(call.steps for call in ended))
        evaluations = max([self.model.evaluations, *(call.evaluated for call in ended)])
        return Bounds(min(MAX_STEPS, 500 + 3 * steps), 40 + 2 * evaluations)

    def _attempt(self, variant: Variant, bounds: Bounds) -> Attempt:
        return self._trials.attempt(variant, self.check, self._now.run, bounds)
