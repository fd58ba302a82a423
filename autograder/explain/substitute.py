"""Step 3: finds a wrong formula by putting one of the method's named values in its place.

A value that matches none of them may be a harmless temporary. A line is blamed only if the run
gets further with a right value there.
"""

import ast
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.explain.observe import GROWING, Event, Recording, are_equal, variable_of
from autograder.explain.version import Version
from autograder.sandbox.observation import SUPPLIED
from autograder.sandbox.place import Place
from autograder.slips.edits import Block, Edit, Kind

MAX_SITES = 14
COMPUTED = (ast.BinOp, ast.UnaryOp, ast.Call, ast.ListComp, ast.Subscript, ast.IfExp)


@dataclass(frozen=True)
class Site:
    """An expression whose value is kept or handed on."""

    node: Any
    block: Block
    #: When it first gave none of the named values, or else the last thing before it crashed.
    event: Event
    has_crashed: bool = False

    @property
    def place(self) -> Place:
        return self.block.place(self.node.lineno)

    @property
    def is_supplied(self) -> bool:
        return isinstance(self.node, ast.Call) and variable_of(self.node.func) == SUPPLIED

    @property
    def variable(self) -> str:
        """The variable that it is assigned to, if there is just one."""
        parent = self.block.parents[self.node]
        targets = vars(parent).get("targets") or [vars(parent).get("target")]
        return variable_of(targets[0]) if targets[0] else ""


def substitutions(version: Version, recording: Recording) -> Iterator[tuple[Site, Edit]]:
    """Each doubtful value in the order in which they arose, with each name that might fit."""
    yield from _second_guesses(recording)
    sites = sorted(doubtful_sites(recording), key=lambda site: site.block in version.shared)
    for is_likely in (True, False):
        for site in sites[:MAX_SITES]:
            values = _values_at(recording, site.event)
            for name in sorted(values, key=lambda name: abs(_missing_axes(site, values[name]))):
                # A product of the wrong kind usually has too few axes, and seldom too many.
                if (_missing_axes(site, values[name]) >= 0) == is_likely:
                    yield site, _supplying(site, name)


def _second_guesses(recording: Recording) -> Iterator[tuple[Site, Edit]]:
    """A value that was put in before a crash was a guess. It may have the wrong sign."""
    firsts = {event.node: event for event in reversed(recording.valued)}
    for node, event in firsts.items():
        site = Site(node, event.block, event)
        if site.is_supplied:
            span = site.block.span(site.node.args[0])
            for name, value in _values_at(recording, event).items():
                if are_equal(event.value, np.negative(value)):
                    splices = ((*span, repr(name)),)
                    yield site, Edit(site.block, site.node.lineno, Kind.VALUE, 0, splices, SUPPLIED)


def doubtful_sources(recording: Recording, site: Site) -> list[Place]:
    """The lines that it reads from, whose values are stale or none of the method's."""
    feeding = {source.place for source in recording.sources(site.event)} - {site.place}
    made = recording.evaluations_by(site.event)
    latest = {evaluation.name: event for evaluation, event in recording.evaluations()}
    names = [evaluation.name for evaluation in made]
    stale = [e.place for name, e in latest.items() if names.count(name) == 1 < len(names) - 1]
    if feeding.intersection(stale):
        return [place for place in stale if place in feeding]
    return list(dict.fromkeys(s.place for s in doubtful_sites(recording) if s.place in feeding))


def computes(recording: Recording, name: str) -> bool:
    """Whether any expression gave the value of this name."""
    return any(
        are_equal(event.value, values[name])
        for event in recording.valued
        if name in (values := _values_at(recording, event))
    )


def doubtful_sites(recording: Recording) -> list[Site]:
    given = {event.node for _, event in recording.evaluations()}
    sites: dict[ast.AST, Site] = {}
    for event in recording.valued:
        if event.node in sites or event.node in given or not _is_a_site(event.node, event.block):
            continue
        values = _values_at(recording, event).values()
        is_named = any(are_equal(event.value, value) for value in values)
        if values and not is_named and not isinstance(event.value, int):
            sites[event.node] = Site(event.node, event.block, event)
    if recording.seen.crash and recording.events:
        last = recording.events[-1]
        crashed = (node for node in ast.walk(last.inside(ast.stmt)) if _is_a_site(node, last.block))
        if node := next(crashed, None):
            sites[node] = Site(node, last.block, last, has_crashed=True)
    return list(sites.values())


def _is_a_site(node: ast.AST, block: Block) -> bool:
    is_computed = isinstance(node, COMPUTED) or _is_filled_in(node, block)
    if not is_computed or SUPPLIED in block.source(node):
        return False
    parent = block.parents[node]
    if isinstance(parent, ast.Tuple):
        node, parent = parent, block.parents[parent]
    if isinstance(parent, ast.Call):
        function = parent.func
        return getattr(function, "attr", "") in GROWING or (
            isinstance(function, ast.Name) and isinstance(node, ast.BinOp)
        )
    is_kept = isinstance(parent, ast.Assign | ast.AugAssign | ast.AnnAssign | ast.Return)
    return is_kept and vars(parent)["value"] is node


def _is_filled_in(node: ast.AST, block: Block) -> bool:
    """An array that is computed entry by entry has a whole value only where it is next read."""
    return isinstance(node, ast.Name) and any(
        isinstance(each, ast.Subscript)
        and isinstance(each.ctx, ast.Store)
        and variable_of(each.value) == node.id
        for each in block.nodes
    )


def _values_at(recording: Recording, event: Event) -> Mapping[str, Any]:
    named_values = recording.seen.setup.named_values
    return named_values(recording.evaluations_by(event), False) if named_values else {}


def _missing_axes(site: Site, value: Any) -> int:
    return 0 if site.has_crashed else np.squeeze(value).ndim - np.squeeze(site.event.value).ndim


def _supplying(site: Site, name: str) -> Edit:
    start, end = site.block.span(site.node)
    splices = ((start, start, f"{SUPPLIED}({name!r}, lambda: "), (end, end, ")"))
    return Edit(site.block, site.node.lineno, Kind.VALUE, 0, splices, SUPPLIED)
