"""Writes parts of the solution in a student's names.

Variables are paired by the values that they hold, as in Clara (Gulwani, Radiček and Zuleger, 2018).
"""

import ast
import copy
import functools
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.engine.diagnosis.edits.block import Block
from autograder.engine.diagnosis.recording import Event, Recording
from autograder.engine.sandbox.numbers import keys_of
from autograder.engine.sandbox.source.names import names_in

MOST_READINGS = 3
VARIABLES = (ast.Name, ast.Subscript, ast.Attribute)
#: The least score of a pair.
LIKELY = 0.55


class Pairing:
    def __init__(self, theirs: Recording, ours: Recording, top_level: Mapping[str, str]) -> None:
        """`top_level` has an expression for each name that the solution imports or sets."""
        self._top_level = top_level
        self._theirs = _Values(theirs, VARIABLES, shifts=(0, -1, 1))
        self._ours = _Values(ours, (*VARIABLES, ast.BinOp), shifts=(0,))
        self.readings = functools.cache(self._readings)
        self._partners = functools.cache(self._find_partners)
        self._one_to_one = functools.cache(self._find_one_to_one)
        self._scores = functools.cache(self._find_scores)

    def _readings(self, node: ast.AST, block: Block, function: ast.AST) -> list[str]:
        """For the student's function: with the likeliest pairs, and with each next best."""
        doubts: dict[str, None] = {}
        texts = [self._translated(node, block, function, "", doubts)]
        for doubt in list(doubts)[: MOST_READINGS - 1]:
            texts.append(self._translated(node, block, function, doubt, {}))
        return list(dict.fromkeys(filter(None, texts)))

    def _translated(
        self, root: ast.AST, block: Block, function: ast.AST, doubted: str, doubts: dict[str, None]
    ) -> str:
        local = _bound_inside(root)

        def translate(node: Any, depth: int) -> Any:
            if isinstance(node, ast.Name):
                return node if node.id in local else translate_name(node, depth)
            twin = copy.copy(node)
            try:
                for field, value in ast.iter_fields(node):
                    if isinstance(value, list):
                        setattr(twin, field, [translate(v, depth) if v else v for v in value])
                    elif isinstance(value, ast.AST):
                        setattr(twin, field, translate(value, depth))
            except LookupError:  # The student may keep this part in a variable.
                if not isinstance(node, ast.expr):
                    raise
                return ast.Name(self._partners(block.source(node), function)[0])
            return twin

        def translate_name(node: ast.Name, depth: int) -> ast.AST:
            partners = self._partners(node.id, function)
            doubts.update({node.id: None} if len(partners) > 1 else {})
            settings = _settings_of(block, node)
            value = settings[0] if len(settings) == 1 and depth < 4 else None
            # A variable that stands for another of the solution's only happened to be equal.
            is_its_own = partners and self._one_to_one(function).get(partners[0]) == node.id
            if partners and (is_its_own or not value):
                return ast.Name(partners[node.id == doubted])
            if not settings:
                return ast.Name(self._top_level.get(node.id, node.id))
            if not value:
                raise LookupError(node.id)
            return translate(value, depth + 1)

        try:
            return ast.unparse(translate(root, 0))
        except LookupError:
            return ""

    def _find_partners(self, text: str, function: ast.AST) -> list[str]:
        """The student's expressions that held the same values as this one of the solution's."""
        scores = self._scores(text, function)
        taken = self._one_to_one(function)
        ranked = sorted(scores, key=lambda other: (taken.get(other, text) != text, -scores[other]))
        ranked = [
            each for each in ranked if scores[each] > LIKELY + 0.01 or taken.get(each) == text
        ]
        return [each for each in ranked[:2] if scores[each] > scores[ranked[0]] - 0.6]

    def _find_one_to_one(self, function: ast.AST) -> dict[str, str]:
        """For each of the student's variables, the solution's that it best stands for."""
        names = filter(str.isidentifier, self._ours.held)
        pairs = [(-n, a, b) for a in names for b, n in self._scores(a, function).items()]
        taken: dict[str, str] = {}
        for _, name, other in sorted(pairs):
            if other not in taken and name not in taken.values():
                taken[other] = name
        return taken

    def _find_scores(self, text: str, function: ast.AST) -> dict[str, float]:
        ours, scores = self._ours.held.get(text, []), {}
        for other, theirs in self._theirs.held.items():
            is_set = [text in self._ours.depths, other in self._theirs.depths]
            is_only_given = is_set == [True, False] and other.isidentifier()
            common = {*ours} & {*theirs}
            if common and function in self._theirs.functions[other] and not is_only_given:
                scores[other] = len(common) / len({*ours, *theirs}) + 0.4 * (ours[0] == theirs[0])
                scores[other] += 0.2 * other.isidentifier() - 0.4 * (is_set == [False, True])
                depths = self._ours.depths[text], self._theirs.depths[other]
                scores[other] += 0.3 * (all(depths) == any(depths)) + 0.1 * (depths[0] == depths[1])
            elif self._are_of_a_kind(text, other) and function in self._theirs.functions[other]:
                scores[other] = LIKELY + 0.01
        if text not in self._top_level and text in _names_of(function):
            scores[text] = scores.get(text, 0.2) + 0.4
        return {other: score for other, score in scores.items() if score > LIKELY}

    def _are_of_a_kind(self, text: str, other: str) -> bool:
        """Two arrays of one size that loops change, though one is wrong from the start."""
        if not (self._ours.depths[text] and self._theirs.depths[other] and text in self._ours.held):
            return False
        return len(self._ours.held[text][0]) == len(self._theirs.held[other][0]) > 8


class _Values:
    """The different values that each variable, or entry of one, held in a run, in order."""

    def __init__(self, recording: Recording, kinds: Any, shifts: tuple[int, ...]) -> None:
        """A loop's counter also stands for itself plus each of the `shifts`."""
        held: defaultdict[str, dict[bytes, None]] = defaultdict(dict)
        self.functions: defaultdict[str, set[ast.AST]] = defaultdict(set)
        #: Those that are not only parameters, each with the most loops round a line that sets it.
        self.depths: Counter[str] = Counter()
        for event in recording.valued:
            if not isinstance(event.node, kinds):
                continue
            is_a_counter = isinstance(event.parent, ast.For) and type(event.value) is int
            for shift in shifts if is_a_counter else (0,):
                text = event.sets or event.block.source(event.node)
                text = f"({text} {shift:+})" if shift else text
                held[text][_signature(event, shift)] = None
                self.functions[text].add(event.function)
                if event.sets:
                    loops = sum(isinstance(n, ast.For | ast.While) for n in event.ancestors)
                    self.depths[text] = max(self.depths[text], loops)
        self.held = {text: list(signatures) for text, signatures in held.items()}


def _signature(event: Event, shift: int) -> bytes:
    if isinstance(event.value, int):
        return np.float64(event.value + shift).tobytes()
    numbers = np.ravel(event.value).real.astype(float)
    return (np.sign(numbers) * keys_of(numbers) + 0.0).tobytes()


@functools.lru_cache(maxsize=16)
def _names_of(function: ast.AST) -> set[str]:
    return names_in(function) | {n.arg for n in ast.walk(function) if isinstance(n, ast.arg)}


def _bound_inside(root: ast.AST) -> set[str]:
    nodes = list(ast.walk(root))
    targets = (node.target for node in nodes if isinstance(node, ast.comprehension))
    return {node.arg for node in nodes if isinstance(node, ast.arg)}.union(*map(names_in, targets))


@functools.lru_cache(maxsize=512)
def _settings_of(block: Block, name: ast.Name) -> list[ast.expr | None]:
    """For each place in its function that sets it, the value if it is a plain assignment."""
    nodes = list(ast.walk(block.around(name, ast.FunctionDef) or block.tree))
    parameters = [None for node in nodes if isinstance(node, ast.arg) and node.arg == name.id]
    targets = (n for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store))
    return [*parameters, *(_value_for(block, node) for node in targets if node.id == name.id)]


def _value_for(block: Block, target: ast.expr) -> ast.expr | None:
    match block.parents[target]:
        case ast.Assign(value=value):
            return value
        case ast.Tuple(targets) as whole:
            values = getattr(_value_for(block, whole), "elts", [])
            return values[targets.index(target)] if len(values) == len(targets) else None
    return None
