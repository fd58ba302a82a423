"""What is compared of a call: its result, or what it changed, perhaps through a `key`."""

import contextlib
import copy
from dataclasses import dataclass
from typing import Any

from autograder.checks import Failure, Observation, show
from autograder.checks.calls import Call
from autograder.checks.comparing import RESULT, returns_nothing
from autograder.checks.forms import in_the_form_of
from autograder.engine.errors import UsageError
from autograder.engine.lab.definitions import WRONG_FORM
from autograder.engine.sandbox.encoding import cannot_be_carried


@dataclass(frozen=True)
class Answers:
    call: Call
    #: If the solution works in place, the positions and keywords of what it changes.
    changes: list[int | str]
    #: The solution's answer, before any key.
    model: Any

    @classmethod
    def like(cls, call: Call, solutions: Observation) -> "Answers":
        is_in_place = solutions.value is None and not call.scenario
        answers = cls(call, list(solutions.after) if is_in_place else [], None)
        model = answers._unkeyed(solutions)
        if kind := cannot_be_carried(model):
            advice = "Return its numbers. An object of a class is checked with a `scenario`."
            raise UsageError(f"{call.where}: a result of type {kind} cannot be compared. {advice}")
        return cls(call, answers.changes, model)

    @property
    def right(self) -> Any:
        return self._keyed(self.model)

    @property
    def name(self) -> str:
        """What the feedback calls the whole answer."""
        key, names = self.call.option("key", None), [*map(self.call.name_of, self.changes)]
        whole = f"({', '.join(names)})" if len(names) > 1 else "".join(names) or RESULT
        if not key:
            return "" if len(names) > 1 else whole
        if isinstance(self.right, dict):
            return ""
        name = getattr(key, "__name__", "")
        return f"{name if name.isidentifier() else 'key'}({whole})"

    def of(self, seen: Observation) -> Any:
        value = self._unkeyed(seen)
        if value is None and self.model is not None:
            raise returns_nothing(f"Expected the result to be {show(self.model)}, but it is None.")
        with contextlib.suppress(Exception):
            is_keyed_tuple = isinstance(self.model, tuple) and self.call.option("key", None)
            if not is_keyed_tuple or len(value) == len(self.model):
                return self._keyed(value)
        message = f"Expected something of the form {show(self.model)}, but got {show(value)}."
        raise Failure(message, "The handout says what to return.").called(WRONG_FORM)

    def _unkeyed(self, seen: Observation) -> Any:
        given = dict([*enumerate(self.call.args), *self.call.kwargs.items(), *seen.after.items()])
        if len(self.changes) > 1 and not self.call.option("key", None):
            return {self.call.name_of(each): given[each] for each in self.changes}
        changed = tuple(given[each] for each in self.changes)
        return changed if len(changed) > 1 else next(iter(changed), seen.value)

    def _keyed(self, value: Any) -> Any:
        key = self.call.option("key", None)
        return key(in_the_form_of(copy.deepcopy(value), self.model)) if key else value
