"""Lists the small edits of the suspected lines, in a fixed order."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from autograder.sandbox.place import Place
from autograder.slips.borrowing import tokens_in
from autograder.slips.edits import Block, Edit
from autograder.slips.expressions import Expressions
from autograder.slips.scope import Scope
from autograder.slips.statements import Statements

MAX_LINES = 14


def general_edits(scopes: Mapping[Block, Scope], suspects: Mapping[Place, float]) -> list[Edit]:
    """`suspects` holds the lines to edit, each with what it adds to an edit's cost."""
    likeliest = sorted(suspects, key=lambda place: suspects[place])[:MAX_LINES]
    return [
        edit
        for block, scope in scopes.items()
        if (lines := {block.line_at(place) for place in likeliest} - {0})
        for edit in _edits(block, scope, lines)
        if edit.line in lines
    ]


def with_twins_first(edits: list[Edit], borrowed: list[Edit]) -> list[Edit]:
    """A small edit that gives the solution's very line is as likely, and reveals nothing."""
    real = [edit for edit in borrowed if tokens_in(edit.text) != tokens_in(edit.block.text)]
    costs = {tokens_in(edit.text): edit.cost - 0.3 for edit in reversed(real)}
    # A statement that seems to be missing may only stand in the wrong place.
    missing = {tokens_in(edit.splices[0][2]): edit.cost - 1.6 for edit in reversed(real)}
    lines = {edit.place for edit in real}

    def cheaper(edit: Edit) -> Edit:
        if edit.moves:
            cost = missing.get(tokens_in(edit.splices[-1][2]), math.inf) + edit.cost / 4
        else:
            cost = costs.get(tokens_in(edit.text), edit.cost) if edit.place in lines else edit.cost
        return replace(edit, cost=cost) if cost < edit.cost else edit

    return [cheaper(edit) for edit in edits]


def _edits(block: Block, scope: Scope, lines: set[int]) -> Iterator[Edit]:
    expressions = list(Expressions(block, scope).edits(lines))
    yield from expressions
    yield from _repeated(expressions)
    yield from Statements(block, scope).edits(lines)


def _repeated(edits: list[Edit]) -> Iterator[Edit]:
    """The same slip made more than once: in one line, or wherever it could be."""
    in_block, in_line = defaultdict(list), defaultdict(list)
    for edit in edits:
        if edit.label:
            in_block[edit.label].append(edit)
            in_line[edit.label, edit.line].append(edit)
    for group in (*in_line.values(), *in_block.values()):
        splices = sorted(splice for edit in group for splice in edit.splices)
        if len(group) > 1 and all(a[1] <= b[0] for a, b in itertools.pairwise(splices)):
            first = group[0]
            yield Edit(first.block, first.line, first.cost + 1, tuple(splices), first.label)
