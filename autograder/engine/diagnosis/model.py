"""The numbers that the solution computes for a check, and how many of them a run reproduces."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from autograder.engine.diagnosis.recording import Recording
from autograder.engine.diagnosis.traps import traps_in
from autograder.engine.sandbox.numbers import keys_in, keys_of, mark_of
from autograder.engine.sandbox.observation import Observation

#: Beside the usual size of its numbers, a smaller one is mostly rounding, and varies by machine.
SMALLEST = 1e-6
#: What it proves to hold a number such as 3, or such as 0.25, beside one such as 0.731058.
WHOLE, SHORT = 0.1, 0.4


@dataclass(frozen=True)
class Model:
    #: In order. Those that the solution was given, or that a test function gave, are left out.
    numbers: np.ndarray
    #: Those of them that it returned.
    answer: np.ndarray
    #: How many lines it ran, and the most evaluations of test functions in one call.
    steps: int
    evaluations: int
    #: Smaller numbers are left out.
    least: float
    #: Those of its results.
    forms: list[str]
    #: The known traps that the solution seems to fall into.
    harmless: list[str]

    @classmethod
    def of(cls, recordings: list[Recording]) -> "Model":
        calls = [recording.seen for recording in recordings]
        numbers = np.unique(_held_in(calls))
        numbers = numbers[np.isfinite(numbers) & (numbers > 0)]
        returned = np.concatenate([[], *(keys_in(call.value) for call in calls)])
        least = SMALLEST * float(np.quantile(numbers, 0.75)) if len(numbers) else 0
        numbers = numbers[(numbers > least) | np.isin(numbers, returned)]
        numbers = np.setdiff1d(numbers, np.concatenate([[], *map(given_to, calls)]))
        steps, forms = sum(call.steps for call in calls), [form_of(call.value) for call in calls]
        evaluations = max((call.evaluated for call in calls), default=0)
        harmless = sorted({cause for recording in recordings[:2] for cause in traps_in(recording)})
        answer = np.intersect1d(numbers, returned)
        return cls(numbers, answer, steps, evaluations, least, forms, harmless)

    @cached_property
    def weights(self) -> np.ndarray:
        return weights_of(self.numbers)

    def weight_of(self, key: float) -> float:
        """0 if the solution has no such number. One that is mostly rounding is never wrong."""
        return self._weights_by_key.get(key, WHOLE * (key <= self.least))

    def reproduced_by(self, calls: list[Observation]) -> "Reproduced":
        keys, found = _held_in(calls), np.zeros(len(self.numbers), dtype=bool)
        if len(self.numbers):
            places = np.searchsorted(self.numbers, keys).clip(max=len(self.numbers) - 1)
            found[places[self.numbers[places] == keys]] = True
        return Reproduced(self, found)

    @cached_property
    def _weights_by_key(self) -> dict[float, float]:
        return dict(zip(self.numbers.tolist(), self.weights.tolist(), strict=True))


@dataclass(frozen=True)
class Reproduced:
    model: Model
    #: For each of the model's numbers.
    found: np.ndarray

    @cached_property
    def score(self) -> float:
        return float(self.model.weights[self.found].sum())

    @property
    def has_the_answer(self) -> bool:
        """Whether it held each number that should be returned, and chance cannot explain that."""
        answer = self.model.answer[weights_of(self.model.answer) > WHOLE]
        return bool(len(answer)) and bool(np.isin(answer, self.model.numbers[self.found]).all())


def weights_of(keys: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        multiples = np.multiply.outer(keys, [1, 3, 7])
        digits = multiples / 10 ** np.floor(np.log10(multiples) - 2)
    is_short = (np.abs(digits - np.round(digits)) < 1e-6 * digits).any(axis=1)
    is_whole = (keys % 1 == 0) & (keys < 1000)
    return np.where(is_whole, WHOLE, np.where(is_short, SHORT, 1.0))


def form_of(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(form_of, value[:6]))
    if isinstance(value, np.ndarray) and value.size > 1:
        return f"array {np.squeeze(value).shape}"
    return "number" if isinstance(value, float | int | np.ndarray) else type(value).__name__


def given_to(call: Observation) -> np.ndarray:
    arguments = (*call.arguments[0], *call.arguments[1].values())
    return np.concatenate([[], *map(keys_in, arguments)])


def _held_in(calls: list[Observation]) -> np.ndarray:
    traits = [mark_of(trait) for call in calls if call.returned for trait in _traits(call.value)]
    return keys_of(np.concatenate([traits, *(call.numbers for call in calls)]))


def _traits(value: Any, path: str = "") -> Iterator[str]:
    """What can be right about a result: the shape of each part, how it begins, and all of it."""
    if isinstance(value, tuple) and not path:
        yield f"{len(value)} values"
        for position, item in enumerate(value[:6]):
            yield from _traits(item, f"item {position}")
        return
    if isinstance(value, list | str | np.ndarray):
        entries = value.ravel().tolist() if isinstance(value, np.ndarray) else value
        yield f"{path} of {len(entries)}"
        texts = [_text_of(entry) for entry in entries[:12]]
        yield from (f"{path} begins {texts[:count]}" for count in range(3, len(texts) + 1, 3))
        yield f"{path} ends {texts} {[*map(_text_of, entries[-1:])]} {len(entries)}"
    elif isinstance(value, float | complex):
        yield f"{path} is {_text_of(value)}"


def _text_of(entry: Any) -> str:
    if isinstance(entry, float | complex):
        return f"{round(entry.real, 9) + 0:.5g}"
    return str(entry)[:50]
