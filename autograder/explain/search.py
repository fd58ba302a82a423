"""Step 4: mends a problem's faults one after another. No hidden check takes part.

A repair counts if the failed call gets further: it takes more right steps, or gets past a crash
that its error message explains, or passes its check too well for luck.
"""

import ast
import enum
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from autograder.checks import Check, Failure, Observation, Problem
from autograder.checks.crashes import NOTHING_TO_MEND, explain, old_name
from autograder.checks.definitions import NoAnswer
from autograder.explain.locate import repeats_of
from autograder.explain.observe import Event, Recording, places_of
from autograder.explain.substitute import (
    Site,
    computes,
    doubtful_sites,
    doubtful_sources,
    substitutions,
)
from autograder.explain.version import Version
from autograder.explain.workshop import Verdicts, Workshop
from autograder.sandbox.observation import SUPPLIED
from autograder.sandbox.place import Place
from autograder.settings import Slips
from autograder.slips.candidates import general_edits
from autograder.slips.edits import LEFT_OUT, Block, Edit, Kind
from autograder.slips.errors import GUESS, pointed_edits
from autograder.slips.scope import Scope
from autograder.slips.syntax import syntax_edits

MAX_REPAIRS = 5
#: Units of work for a whole problem, for a search that can earn credit, for one that can only
#: find a better line, and for finding a second line that may own the same slip.
MAX_EFFORT, EFFORT, EFFORT_FOR_A_LINE, EFFORT_FOR_A_RIVAL = 1500, 450, 60, 15
#: In an author's problem, a wrong value gets its line and its credit from an edit alone. So the
#: search goes on for this many edits, while the problem has had less than this much work.
PATIENT_EDITS, PATIENT_EFFORT = 700, 3000
#: An edit that costs more must make every step right.
LIKELY = 3
MAX_TIES = 4


class Fault(enum.Enum):
    OLD_NAME = enum.auto()
    #: Spelling or punctuation.
    TYPO = enum.auto()
    #: A crash that nothing mends, in a line that the rest can do without.
    LEFT_OUT = enum.auto()
    SLIP = enum.auto()
    #: No small edit mends it, so one of the method's values stands in.
    FORMULA = enum.auto()
    #: It lies in another problem's function, and is charged there.
    INHERITED = enum.auto()


@dataclass(frozen=True)
class Repair:
    fault: Fault
    edit: Edit
    #: The check that showed the fault, how it failed, and the verdicts before and after.
    check: str
    failure: Failure
    before: Verdicts
    after: Verdicts
    #: Where a value first went wrong, if a substitution showed that.
    site: Site | None = None
    #: A second line that may own the fault.
    rivals: list[Place] = field(default_factory=list)
    #: False if the code is no attempt at the method, so that it gets its line and no credit.
    earns: bool = True

    @property
    def changed(self) -> list[Place]:
        lines = self.edit.result.edited - self.edit.block.edited
        places = (Place.of(self.edit.block.cell, line) for line in sorted(lines))
        return list(dict.fromkeys([self.edit.place, *places]))


def mend(
    shop: Workshop, problem: Problem, submitted: Verdicts, elsewhere: Sequence[Repair] = ()
) -> list[Repair]:
    """`elsewhere` holds the repairs of the earlier problems' functions that it calls."""
    repairs = _inherited(shop, problem, submitted, elsewhere)
    current, limit = repairs[0].after if repairs else submitted, shop.work + MAX_EFFORT
    while len(repairs) < MAX_REPAIRS and (repair := _next_repair(shop, problem, current, limit)):
        repairs.append(repair)
        current = repair.after
        if not repair.earns and repair.site and repair.site.has_crashed:
            break  # The value that stands in is a guess, so the next fault may be ours.
    return repairs


def _inherited(
    shop: Workshop, problem: Problem, now: Verdicts, elsewhere: Sequence[Repair]
) -> list[Repair]:
    """Mends the student's other functions that it calls, if a check then passes."""
    doubted = [name for name, failure in now.failures.items() if failure.may_be_inherited]
    if not doubted or not elsewhere or any(r.after.version.is_supplied for r in elsewhere):
        return []
    after = shop.judge(now.version.using([r.after.version for r in elsewhere]), problem)
    if not (name := next((name for name in doubted if name not in after.lost), None)):
        return []
    return [Repair(Fault.INHERITED, elsewhere[0].edit, name, now.failures[name], now, after)]


def _next_repair(shop: Workshop, problem: Problem, now: Verdicts, limit: float) -> Repair | None:
    checks = {check.name: check for check in shop.lab.checks_of(problem)}
    first_of_each: dict[str, _Search] = {}
    searched: set[str] = set()
    crashes: dict[object, _Search] = {}
    for name, failure in now.failures.items():
        if failure.seen and failure.cause not in NOTHING_TO_MEND:
            search = _Search(shop, now, checks[name], failure, failure.seen, limit)
            if failure.seen.crash and (failure.may_be_a_slip or failure.guide):
                crashes.setdefault(failure.seen.crash, search)
            if failure.guide or (failure.may_be_a_slip and not now.version.is_supplied):
                # While an earlier check fails, an edit that passes a later one would be mere luck.
                if failure.guide or failure.seen.function not in searched:
                    first_of_each[name] = search
                searched.add(failure.seen.function)
    ways = [
        *(search.by_its_error for search in crashes.values()),
        *(search.by_substitution for search in first_of_each.values()),
        *(search.by_any_edit for search in first_of_each.values()),
        *(search.by_leaving_out for search in crashes.values()),
    ]
    return next((repair for way in ways if shop.work < limit and (repair := way())), None)


@dataclass(frozen=True, order=True)
class _Progress:
    right_steps: int
    #: 2 if it does not crash, 1 if it crashes later than it did, and 0 if it gets no further.
    past_the_crash: int
    #: Whether it goes on to evaluate the given functions more often than it did.
    goes_on: bool = False


@dataclass
class _Search:
    shop: Workshop
    now: Verdicts
    check: Check
    failure: Failure
    seen: Observation
    limit: float

    @cached_property
    def _steps(self) -> int:
        """How many lines run before the crash."""
        return self.shop.repeat(self.now.version, self.seen).steps

    def by_its_error(self) -> Repair | None:
        """A syntax error, or a name that the error's message points to."""
        crash, version = self.seen.crash, self.now.version
        assert crash
        block = next((block for block in version.blocks if block.line_at(crash.where)), None)
        if not block:
            return None
        start, is_readable = self._start(), block in version.readable
        if is_readable:
            self.shop.repeat(version, self.seen)  # So that the worker has the error at hand.
            near, line = self.shop.session.near_attributes(), block.line_at(crash.where)
            edits = pointed_edits(block, self._scope(block, {}), line, crash, near)
        else:
            edits = syntax_edits(block)
        best: tuple[_Progress, Edit] | None = None
        for edit in self._within(EFFORT, edits):
            progress = self._progress(edit, is_watched=False)  # A wrong step may come first.
            is_past = progress.past_the_crash or not is_readable
            if is_past and self._is_whole(edit, progress):
                best = progress, edit
                break
            is_sure = edit.cost < GUESS or not is_readable
            counts = progress.right_steps > start.right_steps or (is_past and is_sure)
            if counts and (not best or progress > best[0]):
                best = progress, edit
            if best and not self.failure.guide and best[0].past_the_crash == 2 and is_readable:
                break
        fault = Fault.OLD_NAME if old_name(crash) else Fault.TYPO
        if best and best[1].label == LEFT_OUT:
            fault = Fault.LEFT_OUT
        return best and self._repair(fault, best[1], explain(self.seen).about(self.seen))

    def by_substitution(self) -> Repair | None:
        """The line whose value first goes wrong; and then a small edit there, if one will do."""
        if not (found := self._first_wrong_value()):
            return None
        recording, site, supplying = found
        if self._may_be_a_slip and not site.is_supplied:
            events = recording.last_statement if site.has_crashed else [site.event]
            suspects = self._suspects(recording, events, depth=3) | {site.place: 0}
            in_part = bool(self.failure.guide and self.failure.guide.names_every_value)
            can_earn = site.has_crashed or self.shop.settings.slips.cost < Slips().cost
            repair = self._by_edit(
                recording, suspects, EFFORT if can_earn else EFFORT_FOR_A_LINE, in_part=in_part
            )
            if repair and self._has_left(site, repair.after):
                return replace(repair, site=site)
        repair = self._repair(Fault.FORMULA, supplying, self.failure)
        sources = doubtful_sources(recording, site)
        rivals = sources if len(sources) == 1 else []
        return repair and replace(
            repair, site=site, rivals=rivals, earns=self._is_an_attempt(repair)
        )

    def _first_wrong_value(self) -> tuple[Recording, Site, Edit] | None:
        recording = self.failure.guide and self.shop.record(self.now.version, self.seen)
        if not recording:
            return None
        start, further = self._start(), None
        has_ended_early = not (self.failure.paths or self.seen.crash)
        for site, edit in substitutions(self.now.version, recording):
            if self._must_stop(self.limit):
                break
            if has_ended_early and not np.ndim(site.event.value):
                continue  # Any number would get a run past a wrong stopping test.
            progress = self._progress(edit)
            if progress.right_steps > start.right_steps:
                return recording, site, edit
            if progress > start and not self.failure.paths:  # A second fault lies behind this one.
                further = further or (recording, site, edit)
        return further

    def _has_left(self, site: Site, after: Verdicts) -> bool:
        """An edit that makes only some steps right is luck, unless the next fault is elsewhere."""
        failure = after.failures.get(self.check.name)
        if not (failure and failure.seen and failure.paths):
            return True
        found = replace(self, now=after, failure=failure, seen=failure.seen)._first_wrong_value()
        return bool(found and found[1].place != site.place and not failure.is_another_method)

    @property
    def _may_be_a_slip(self) -> bool:
        return self.failure.may_be_a_slip and not self.failure.is_another_method

    def by_any_edit(self) -> Repair | None:
        """Worth its time only if a slip would cost less than the failure does, or for a line."""
        checks = self.now.outcome.checks
        lost = sum(c.max_points for c in checks if c.public and not c.passed)
        worth = sum(check.max_points for check in checks if check.public)
        can_earn = lost > self.shop.settings.slips.cost * worth
        own = next(check.number for check in checks if check.name == self.check.name)
        is_numeric = self.failure.guide or self.check.name in self.now.measured
        can_earn |= any(c.public and c.status == "skipped" and c.follows == own for c in checks)
        needs_a_line = is_numeric and not self.seen.axes
        if not self._may_be_a_slip or not (can_earn or needs_a_line):
            return None
        recording = self.shop.record(self.now.version, self.seen)
        if not recording or not recording.events:
            return None
        suspects = dict.fromkeys(places_of(recording.events), 2.0)
        suspects |= self._suspects(recording, recording.last_statement, depth=2)
        has_ended_early = bool(self.failure.guide) and not (self.failure.paths or self.seen.crash)
        if self.failure.spot:
            suspects |= dict.fromkeys(self.failure.spot(recording).places, 0)
        effort = EFFORT if can_earn else EFFORT / 3
        return self._by_edit(recording, suspects, effort, in_part=has_ended_early)

    def by_leaving_out(self) -> Repair | None:
        """So that the work after a crash is marked too. A value that it needs becomes a dummy."""
        recording = self.shop.record(self.now.version, self.seen)
        if not isinstance(self.failure, NoAnswer) or not recording or not recording.events:
            return None
        block, statement = recording.events[-1].block, recording.events[-1].inside(ast.stmt)
        changes = [(site.node, "1.0") for site in doubtful_sites(recording) if site.has_crashed]
        changes += [(statement, "pass")] if isinstance(statement, ast.Expr | ast.Assign) else []
        for node, text in changes:
            edit = Edit(block, node.lineno, Kind.EXTRA, 0, ((*block.span(node), text),), LEFT_OUT)
            progress, start = self._progress(edit, is_watched=False), self._start()
            if progress.past_the_crash == 2 and progress.right_steps >= start.right_steps:
                repair = self._repair(Fault.LEFT_OUT, edit, self.failure)
                if repair and repair.after.lost < self.now.lost:
                    return repair
        return None

    def _by_edit(
        self, recording: Recording, suspects: dict[Place, float], effort: float, *, in_part: bool
    ) -> Repair | None:
        version, start = self.now.version, self._start()
        scopes = {block: self._scope(block, recording.sorts) for block in version.readable}
        for block in set(version.shared) & set(scopes):
            suspects |= {p: cost + 2 for p, cost in suspects.items() if block.line_at(p)}
        edits = [
            edit for edit in general_edits(scopes, suspects) if not _is_off_limits(edit, version)
        ]
        if self.check.problem.is_authors and self.seen.returned and self.seen.value is None:
            edits.sort(key=lambda edit: not any("return" in text for *_, text in edit.splices))
        whole: list[Repair] = []
        partial: dict[Edit, int] = {}
        for edit in self._within(effort, edits):
            progress = self._progress(edit) if self.failure.guide or self.seen.crash else None
            if self._is_whole(edit, progress):
                repair = self._repair(Fault.SLIP, edit, self.failure)
                if repair and self._is_no_luck(repair.after):
                    whole.append(repair)
                    # Many edits get past a crash, and few of them leave nothing else failing.
                    is_proven = self.failure.guide or not repair.after.lost
                    if is_proven or len(whole) == MAX_TIES:
                        break
            elif progress and progress.right_steps > start.right_steps and self._is_likely(edit):
                partial[edit] = progress.right_steps
        if whole:
            repair = min(whole, key=lambda each: len(each.after.lost))
            return replace(repair, rivals=self._rivals(repair.edit, edits))
        if not self.failure.paths and not self.seen.crash:  # Many edits keep a loop from ending.
            kinds = (Kind.PLACE, Kind.MISSING)
            partial = {edit: steps for edit, steps in partial.items() if edit.kind in kinds}
        goal = self.failure.guide.goal if self.failure.guide else 0
        # Every step is right after these, so what keeps them from being proven is a second fault.
        complete = [edit for edit, steps in partial.items() if steps >= goal > 2]
        if complete and self.seen.crash:
            repair = self._repair(Fault.SLIP, complete[0], self.failure)
            if repair and self.check.name not in repair.after.lost:
                return repair
        furthest = [edit for edit, steps in partial.items() if steps == max(partial.values())]
        if not (furthest and in_part):
            return None
        for edit in sorted(furthest[:MAX_TIES], key=self._doubtful_values)[:2]:
            repair = self._repair(Fault.SLIP, edit, self.failure)
            behind = repair and repair.after.failures.get(self.check.name)
            if behind and (behind.paths or isinstance(behind, NoAnswer)):
                return repair
        return None

    def _is_likely(self, edit: Edit) -> bool:
        """Another name is often right for one step alone. So is an abs, except in a test."""
        if edit.kind is Kind.MISSING:
            return ".abs(" in edit.label and not (self.failure.paths or self.seen.crash)
        return edit.cost <= LIKELY and edit.kind is not Kind.NAME

    def _is_no_luck(self, after: Verdicts) -> bool:
        """Matching known numbers is no luck. Meeting a condition may be."""
        has_numbers = bool(after.measured & (self.now.lost - after.lost))
        is_tested = has_numbers or self.seen.crash or self.check.proves_edits
        return bool(is_tested) and self.check.name not in after.lost

    def _doubtful_values(self, edit: Edit) -> float:
        """Of two edits that make a step right, the better leaves the other values right too."""
        guide = self.failure.guide
        is_astray = guide and guide.watch()
        recording = self.shop.run_recorded(
            self.now.version.edited(edit), self.seen, is_astray=is_astray
        )
        return len(doubtful_sites(recording)) if recording else math.inf

    def _rivals(self, found: Edit, edits: list[Edit]) -> list[Place]:
        """A sign that is wrong in one line can often be put right in the next, and the reverse."""
        alike = [e for e in edits if e.kind is found.kind and e.place != found.place]
        for edit in self._within(EFFORT_FOR_A_RIVAL, alike):
            progress = self._progress(edit) if self.failure.guide else None
            if edit.cost <= found.cost + 1.5 and self._is_whole(edit, progress):
                return [edit.place]
        return []

    def _repair(self, fault: Fault, edit: Edit, failure: Failure) -> Repair | None:
        version = self.now.version.edited(edit)
        after = self.shop.judge(version, self.check.problem)
        spoilt = [
            check
            for check in self.shop.lab.checks_of(self.check.problem)
            if check.public and check.proves_edits and check.name not in self.now.lost
            if fault is Fault.SLIP and not self.shop.proves(version, check)
            if self.shop.proves(self.now.version, check)
        ]
        sound = {c.name for c in self.now.outcome.checks if c.passed and not c.is_partial}
        is_harmful = spoilt or (fault is not Fault.FORMULA and sound & after.lost)
        return (
            None if is_harmful else Repair(fault, edit, self.check.name, failure, self.now, after)
        )

    def _is_whole(self, edit: Edit, progress: _Progress | None) -> bool:
        """Whether the check passes, on inputs that luck would not carry it through."""
        goal = self.failure.guide.goal if self.failure.guide else 0
        if progress and progress < _Progress(goal, 2 if not goal else 0):
            return False
        version = self.now.version.edited(edit)
        if version.is_supplied:  # The method's values are known for this one start only.
            return bool(progress and progress.past_the_crash == 2)
        return self.shop.proves(version, self.check)

    def _is_an_attempt(self, repair: Repair) -> bool:
        guide = self.failure.guide
        assert guide
        if self.failure.is_another_method:
            return False
        if not (recording := self.shop.run_recorded(repair.after.version, self.seen)):
            return False
        given = [each.__name__ for each in self.seen.arguments[0] if callable(each)]
        return all(
            recording.seen.evaluations_of(name) if name in given else computes(recording, name)
            for name in guide.ingredients
        )

    def _start(self) -> _Progress:
        guide = self.failure.guide
        return _Progress(guide.right_steps(self.seen) if guide else 0, 0 if self.seen.crash else 2)

    def _progress(self, edit: Edit, *, is_watched: bool = True) -> _Progress:
        guide, before = self.failure.guide, self.seen.crash
        is_astray = guide.watch() if guide and is_watched else None
        seen = self.shop.repeat(self.now.version.edited(edit), self.seen, is_astray=is_astray)
        right_steps, crash = guide.right_steps(seen) if guide else 0, seen.crash
        if crash and not seen.steps:  # The edited function could not even be defined.
            return _Progress(-1, 0)
        if seen.stopped or not crash:
            return _Progress(right_steps, 2, len(seen.evaluations) > len(self.seen.evaluations))
        missing = re.findall(r"'(\w+)'", crash.message)[-1:]
        is_another_name = crash.kind in ("NameError", "AttributeError") and any(
            name in re.findall(r"\w+", crash.source) for name in missing
        )
        is_later = before and crash != before and seen.steps + is_another_name > self._steps
        return _Progress(right_steps, int(bool(is_later)))

    def _suspects(
        self, recording: Recording, events: list[Event], depth: int
    ) -> dict[Place, float]:
        """The lines that its value came from. The further back, the less they are suspected."""
        layers = list(enumerate(recording.history(events, depth)))
        suspects = {p: back / 2 for back, layer in reversed(layers) for p in places_of(layer)}
        names = {evaluation.name for evaluation in recording.seen.evaluations}
        stale = (place for name in names for place in repeats_of(name)(recording).places[:1])
        return suspects | {place: -1 for place in stale if place in suspects}

    def _scope(self, block: Block, sorts: dict[str, str]) -> Scope:
        version = self.now.version
        return Scope(block, version.whole_file, [each.name for each in version.definitions], sorts)

    def _within(self, effort: float, edits: Iterable[Edit]) -> Iterator[Edit]:
        limit = min(self.limit, self.shop.work + effort)
        tried: set[str] = set()
        is_patient = self.check.problem.is_authors and effort > EFFORT_FOR_A_RIVAL
        utmost = self.limit - MAX_EFFORT + PATIENT_EFFORT
        for edit in edits:
            if self._must_stop(utmost if is_patient and len(tried) < PATIENT_EDITS else limit):
                return
            if edit.text not in tried and edit.text != edit.block.text:
                tried.add(edit.text)
                yield edit

    def _must_stop(self, limit: float) -> bool:
        return self.shop.work >= limit or self.shop.seconds_left <= 0


def _is_off_limits(edit: Edit, version: Version) -> bool:
    """A supplied value's line; or a call of the student's module, which may hold the slip."""
    called = re.findall(r"\w+(?=[(.])", edit.block.lines[edit.line - 1])
    return not {SUPPLIED, *version.from_modules}.isdisjoint(called)
