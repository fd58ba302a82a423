"""Lists the edits of a block in a fixed order: likely slips first, and in the suspected lines."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping

from autograder.sandbox.place import Place
from autograder.slips.brackets import bracket_edits
from autograder.slips.edits import Block, Edit, Kind
from autograder.slips.expressions import Expressions
from autograder.slips.scope import Scope
from autograder.slips.statements import Statements


def general_edits(scopes: Mapping[Block, Scope], suspects: Mapping[Place, float]) -> list[Edit]:
    """`suspects` holds the lines to edit, each with what it adds to an edit's cost."""
    edits = [
        edit
        for block, scope in scopes.items()
        if (lines := {block.line_at(place) for place in suspects} - {0})
        for edit in _edits(block, scope, lines)
        if edit.line in lines
    ]
    return sorted(edits, key=lambda edit: edit.cost + suspects[edit.place])


def _edits(block: Block, scope: Scope, lines: set[int]) -> Iterator[Edit]:
    expressions = list(Expressions(block, scope).edits(lines))
    yield from expressions
    yield from _repeated(expressions)
    yield from bracket_edits(block, lines)
    yield from Statements(block, scope).edits(lines)


def _repeated(edits: list[Edit]) -> Iterator[Edit]:
    """The same slip made more than once: in one line, or wherever it could be."""
    in_block, in_line = defaultdict(list), defaultdict(list)
    for edit in edits:
        if edit.label:
            in_block[edit.label].append(edit)
            in_line[edit.label, edit.line].append(edit)
    groups = [(group, 1.0) for group in (*in_line.values(), *in_block.values())]
    for group in in_line.values():
        if group[0].kind is Kind.PRODUCT and len(group) <= 9:
            sizes = range(2, min(len(group), 5))
            subsets = (list(some) for n in sizes for some in itertools.combinations(group, n))
            groups += [(some, 0.5 + len(some) / 2) for some in subsets]
    for group, extra in groups:
        splices = sorted(splice for edit in group for splice in edit.splices)
        if len(group) > 1 and all(a[1] <= b[0] for a, b in itertools.pairwise(splices)):
            first = group[0]
            cost = first.cost + extra
            yield Edit(first.block, first.line, first.kind, cost, tuple(splices), first.label)
