"""Lists the small edits of the suspected lines, in a fixed order."""

import math
from collections.abc import Mapping
from dataclasses import replace

from autograder.engine.diagnosis.borrowing import tokens_in
from autograder.engine.diagnosis.edits.block import Block, Edit
from autograder.engine.diagnosis.edits.expressions import Expressions
from autograder.engine.diagnosis.edits.scope import Scope
from autograder.engine.diagnosis.edits.statements import Statements
from autograder.engine.place import Place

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


def with_twins_first(edits: list[Edit], borrowed: list[Edit]) -> list[Edit]:
    """A small edit that gives the solution's very line comes first, as its runs may be quoted."""
    real = [edit for edit in borrowed if tokens_in(edit.text) != tokens_in(edit.block.text)]
    twins = {tokens_in(edit.text): edit.cost - 0.3 for edit in reversed(real)}
    # A statement that seems to be missing may only stand in the wrong place.
    missing = {tokens_in(edit.splices[0][2]): edit.cost - 1.6 for edit in reversed(real)}
    places = {edit.place for edit in real}

    def cost_of(edit: Edit) -> float:
        if edit.moves:
            return missing.get(tokens_in(edit.splices[-1][2]), math.inf) + edit.cost / 4
        return twins.get(tokens_in(edit.text), math.inf) if edit.place in places else math.inf

    return [replace(e, cost=cost) if (cost := cost_of(e)) < e.cost else e for e in edits]
