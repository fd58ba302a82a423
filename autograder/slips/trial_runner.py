"""Runs checks on an edited function as cheaply as it can, and counts the work."""

from collections import UserList
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from autograder.checks import Failure, Lab, Observation, Runner, Setup
from autograder.sandbox.observation import Axes
from autograder.sandbox.session import ABANDONED, Session
from autograder.slips.edits import Edit

#: The unit of work is one short call, about a millisecond. These take about as long.
STEPS_A_UNIT, EVALUATIONS_A_UNIT, LIBRARY_CALLS_A_UNIT = 300, 12, 3
FIGURE_WORK = 15
LOST_WORKER_WORK = 500


@dataclass
class Work:
    """Counted in calls and steps, and never in seconds, so that every machine does the same."""

    done: float = 0

    def add(self, seen: Observation) -> None:
        evaluations = len(seen.evaluations) + len(seen.library_evaluations)
        self.done += 1 + seen.trace.steps / STEPS_A_UNIT + evaluations / EVALUATIONS_A_UNIT
        self.done += len(seen.calls("watched", "optimize")) / LIBRARY_CALLS_A_UNIT
        self.done += FIGURE_WORK * len(seen.axes)
        if seen.stopped not in (None, ABANDONED):
            self.done += LOST_WORKER_WORK


class TrialRunner(Runner):
    is_trial = True

    def __init__(
        self, session: Session, lab: Lab, work: Work, edit: Edit | None, *, sketches: bool = False
    ) -> None:
        # No public check depends on the seed, and the search must not learn it.
        super().__init__(session, lab, seed=0, pictures=False)
        self._work, self._sketches = work, sketches
        self._patch = edit and [edit.block.cell, edit.block.first, edit.text]
        self.calls: list[Observation] = []

    def _observe(
        self, function: str, args: Sequence[Any], kwargs: Mapping[str, Any], setup: Setup
    ) -> Observation:
        def call(draws: bool) -> Observation:
            trial = {"patch": self._patch, "draws": draws}
            seen = self.session.call(function, args, kwargs, setup, trial)
            self._work.add(seen)
            return seen

        seen = call(draws=not self._sketches)
        self.calls.append(seen)
        if self._patch and seen.stopped:
            raise Failure("The edited code did not finish.")
        if seen.trace.is_sketch:
            lazy: Any = _DrawnOnDemand(lambda: call(draws=True).axes)
            return replace(seen, axes=lazy)
        return seen


class _DrawnOnDemand(UserList[Axes]):
    """Drawing is slow, and most edits are rejected before a check looks at the figure."""

    def __init__(self, draw: Callable[[], list[Axes]]) -> None:
        self._draw = draw

    @cached_property
    def data(self) -> list[Axes]:  # type: ignore[override]
        return self._draw()

    def __getitem__(self, index: Any) -> Any:
        return self.data[index]
