"""An edit that was shown to mend a fault, with what showed it."""

from dataclasses import dataclass

from autograder.engine.diagnosis.edits.block import Edit
from autograder.engine.diagnosis.recording import Event
from autograder.engine.diagnosis.trials import Verdicts
from autograder.engine.lab.definitions import Check, Failure
from autograder.engine.place import Place

#: So many more of the solution's numbers make an edit progress, and so many make it no chance.
GAIN, CLEAR_GAIN = 0.9, 2.9


@dataclass(frozen=True, eq=False)
class Repair:
    edit: Edit
    #: The check that showed the fault, and the verdicts before and after.
    check: Check
    before: Verdicts
    after: Verdicts
    #: Whether an error's message led to it.
    is_a_typo: bool = False
    #: How many more of the solution's numbers it gave, and whether the answer's were there before.
    gain: float = 0
    had_the_answer: bool = False
    #: Where the run first went wrong before it.
    first_wrong: Event | None = None
    #: The work that it leaves unused. A borrowed formula may only have passed the fault by.
    idle: tuple[Place, ...] = ()

    @property
    def failure(self) -> Failure:
        return self.before.failures[self.check.name]

    @property
    def changed(self) -> list[Place]:
        lines = self.edit.result.edited - self.edit.block.edited
        places = (Place.of(self.edit.block.cell, line) for line in sorted(lines))
        return list(dict.fromkeys([self.edit.place, *places]))

    @property
    def places(self) -> list[Place]:
        others = map(self.edit.block.place, self.edit.others)
        return list(dict.fromkeys([*self.changed, *others, *self.idle]))

    @property
    def is_unfinished(self) -> bool:
        return self.check.name in self.after.lost


def is_proven(repair: Repair) -> bool:
    """Whether it stands on its own, even if no later repair builds on it."""
    is_over = kind_of(repair.failure) not in map(kind_of, repair.after.failures.values())
    is_mended = not repair.is_unfinished and (is_over or repair.gain >= GAIN)
    return is_mended or repair.is_a_typo or repair.gain >= CLEAR_GAIN


def kind_of(failure: Failure) -> str:
    return failure.symptom or failure.cause
