"""Lists the small edits of the suspected lines, in a fixed order."""

import math
from collections.abc import Mapping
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
        for edit in (
            *Expressions(block, scope).edits(lines),
            *Statements(block, scope).edits(lines),
        )
        if edit.line in lines
    ]


def with_moves_first(edits: list[Edit], borrowed: list[Edit]) -> list[Edit]:
    """A statement that seems to be missing may only stand in the wrong place."""
    missing = {tokens_in(edit.splices[0][2]): edit.cost for edit in reversed(borrowed)}

    def cheaper(move: Edit) -> Edit:
        rival = missing.get(tokens_in(move.splices[-1][2]), math.inf)
        return replace(move, cost=min(move.cost, rival - 1.6 + move.cost / 4))

    return [cheaper(edit) if edit.moves else edit for edit in edits]
