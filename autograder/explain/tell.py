"""Step 6: writes one finding for each fault, and says only what a run has shown."""

from collections.abc import Iterable, Sequence

from autograder.checks import Failure
from autograder.checks.crashes import CHANGED_SIGNATURE, NOTHING_TO_RUN
from autograder.checks.definitions import WRONG_VALUE, NoAnswer
from autograder.checks.words import show
from autograder.explain import locate
from autograder.explain.locate import Located
from autograder.explain.mark import is_our_damage, may_do_harm
from autograder.explain.search import Fault, Repair
from autograder.explain.traps import trap_at
from autograder.explain.workshop import Verdicts, Workshop
from autograder.reports.feedback import same_reason
from autograder.result import NOT_ATTEMPTED, Finding, ProblemResult
from autograder.sandbox.place import Place, in_words
from autograder.sandbox.session import Program
from autograder.slips.edits import Kind

MAX_PLACES = 3
INHERITED = "a fault in a function that it calls"
#: The kinds of edit that may undo one of NumPy's traps.
TRAPPING = (Kind.PRODUCT, Kind.OPERATOR, Kind.MISSING)
#: The errors that such a trap can lead to.
TRAP_ERRORS = ("TypeError", "ValueError", "LinAlgError")


class Teller:
    """Collects one problem's findings. The public ones are told first, and never change."""

    def __init__(self, submitted: Verdicts, repairs: Sequence[Repair]) -> None:
        self._submitted, self._repairs = submitted, repairs
        self._numbers = {check.name: check.number for check in submitted.outcome.checks}
        self._public = {check.name for check in submitted.outcome.checks if check.public}
        #: The checks that may still be put down to a finding.
        self._open: dict[str, str] = {}
        self._doubted: Finding | None = None
        self._told: list[tuple[Failure, Finding]] = []
        #: The finding of each repair, in their order.
        self.repaired: list[Finding] = []

    @property
    def findings(self) -> list[Finding]:
        return [finding for _, finding in self._told]

    def tell_repairs(self, shop: Workshop) -> None:
        for count, repair in enumerate(self._repairs):
            finding = self._finding(shop, repair.check, repair.failure, self._repairs[:count])
            self._place_repair(shop, repair, finding)
            same = (
                f
                for f in self.repaired
                if set(f.places) & set(finding.places[:1]) or _are_one(f, finding)
            )
            # A second fault in a line that we edited may be of our own making.
            if earlier := next(same, None) if repair.fault is not Fault.TYPO else None:
                finding = earlier
            else:
                self._told.append((repair.failure, finding))
            self.repaired.append(finding)

    def tell_the_rest(self, shop: Workshop, last: Verdicts, repairs: list[Repair]) -> None:
        """What still fails in the last version. Every other lost check goes with its cause."""
        is_settled = self._public if shop.is_late else set()
        self._open = {name: n for name, n in self._numbers.items() if name not in is_settled}
        for name, failure in last.failures.items():
            if is_our_damage(self._submitted, repairs, name):
                continue
            if last.version.is_supplied and self._is_in_vain(name, failure, last):
                self._join(self._formula or self.repaired[-1], name)
            elif known := self._same_as(name, failure, last, repairs):
                self._join(known, name)
            elif name not in self._public or self._numbers[name] not in self._heads(shop):
                self._tell(shop, name, failure, last, repairs)
        by_number = {number: f for f in reversed(self.findings) for number in f.checks}
        for before, after in zip(self._submitted.outcome.checks, last.outcome.checks, strict=False):
            is_untold = not before.passed and before.number not in by_number
            cause = by_number.get(after.follows) or self._cure_of(before.name, after.passed)
            if is_untold and before.status != "error" and cause:
                self._join(cause, before.name)

    def _is_in_vain(self, name: str, failure: Failure, last: Verdicts) -> bool:
        """Whether this failure of a version with supplied values says nothing of the student's."""
        guides = (repair.failure.guide for repair in self._repairs if repair.site)
        is_faithful = all(guide and guide.names_every_value for guide in guides)
        is_faithful &= not (failure.seen and failure.seen.went_unsupplied)
        is_of_the_numbers = name in last.measured or failure.guide is not None
        return is_of_the_numbers or (not is_faithful and self._is_new(name, failure))

    def _heads(self, shop: Workshop) -> set[str]:
        """Late, the public checks that have a finding of their own already."""
        own = (f for f in self.findings if shop.is_late and f not in self.repaired)
        return {number for finding in own for number in finding.checks}

    @property
    def _formula(self) -> Finding | None:
        pairs = zip(self._repairs, self.repaired, strict=False)
        return next((finding for repair, finding in pairs if repair.site), None)

    def _cure_of(self, name: str, is_cured: bool) -> Finding | None:
        """The repair after which the check passed; for one that was not judged, the wrong steps."""
        if is_cured and self.repaired:
            pairs = zip(self._repairs, self.repaired, strict=True)
            cures = (finding for repair, finding in pairs if name not in repair.after.lost)
            return next(cures, self.repaired[0]) if name in self._public else self.repaired[0]
        return self._formula or next((f for failure, f in self._told if failure.guide), None)

    def _same_as(
        self, name: str, failure: Failure, last: Verdicts, repairs: list[Repair]
    ) -> Finding | None:
        for earlier, finding in self._told:
            if finding.function != (failure.seen.function if failure.seen else ""):
                continue
            is_mended = finding in self.repaired[: len(repairs)] and not last.version.is_supplied
            is_same_cause = failure.cause and (earlier.cause, earlier.where) == (
                failure.cause,
                failure.where,
            )
            is_same_crash = isinstance(failure, NoAnswer) and failure.where in finding.places
            # Wrong steps lead to wrong answers, and to NaN.
            is_downstream = (earlier.guide and earlier.paths and not is_mended) and (
                name in last.measured or isinstance(failure, NoAnswer)
            )
            is_wrong_again = earlier.symptom == failure.symptom == WRONG_VALUE and not is_mended
            if (
                is_same_cause
                or is_wrong_again
                or is_same_crash
                or is_downstream
                or earlier.message == failure.message
            ):
                return finding
        return None

    def _join(self, finding: Finding, name: str) -> None:
        if name in self._open and self._open[name] not in finding.checks:
            finding.checks.append(self._open[name])

    def _tell(
        self, shop: Workshop, name: str, failure: Failure, last: Verdicts, repairs: list[Repair]
    ) -> None:
        finding = self._finding(shop, name, failure, repairs)
        located = _located(shop, last, failure)
        finding.places, finding.note = located.places[:MAX_PLACES], located.note
        if isinstance(failure, NoAnswer) or failure.guide:
            _name_a_trap(shop, last, failure, finding, finding.places, True)
        doubted = self._doubted or self._edit_to_blame(finding, repairs)
        if doubted and self._is_new(name, failure):
            # A solver's flag, count and stopping test all hang together.
            self._doubted = doubted if failure.seen and failure.seen.evaluations else None
            return self._join(doubted, name)
        is_a_hang = bool(failure.seen and failure.seen.stopped)
        twins = (f for f in self.findings if _is_at_one_cause(f, finding, is_a_hang))
        if twin := next(twins, None):
            self._join(twin, name)
        else:
            self._told.append((failure, finding))

    def _is_new(self, name: str, failure: Failure) -> bool:
        """Whether the submitted code did not fail in this way."""
        own = self._submitted.failures.get(name)
        return not (own and _are_alike(own, failure))

    def _edit_to_blame(self, finding: Finding, repairs: list[Repair]) -> Finding | None:
        """A new failure may be our edit's if that moved a statement, or changed this line."""
        for repair, told in zip(repairs, self.repaired, strict=False):
            is_sure = repair.fault in (Fault.TYPO, Fault.OLD_NAME) or repair.site
            if not is_sure and (may_do_harm([repair]) or set(repair.changed) & set(finding.places)):
                return told
        return None

    def _finding(
        self, shop: Workshop, name: str, failure: Failure, repairs: Sequence[Repair]
    ) -> Finding:
        """What only an edited version did is plainly said of that version."""
        if not self._is_new(name, failure):
            failure, repairs = self._submitted.failures[name], []
        is_public = name in self._public and not shop.is_late
        finding = Finding([self._numbers[name]], is_public, failure.message, failure.hint)
        finding.cause, finding.symptom, finding.paths = (
            failure.cause,
            failure.symptom,
            failure.paths,
        )
        if seen := failure.seen:
            if seen.crash and seen.crash.where:
                quoted = f"\n  {seen.crash.where}: {seen.crash.source}"
                finding.message = finding.message.replace(quoted, "")
            finding.function, finding.call = seen.function, seen.text
            if not repairs:
                has_value = seen.returned and seen.value is not None
                finding.returned, finding.printed = show(seen.value) * has_value, seen.printed
            if is_public and failure.cause not in NOTHING_TO_RUN:
                finding.script = shop.script(seen)
        if repairs:
            lines = in_words([place for repair in repairs for place in repair.changed])
            finding.message = f"With {lines} mended: {finding.message}"
        return finding

    def _place_repair(self, shop: Workshop, repair: Repair, finding: Finding) -> None:
        site, crash = repair.site, repair.failure.seen and repair.failure.seen.crash
        places = [*repair.changed, *repair.rivals]
        if crash and isinstance(repair.failure, NoAnswer) and crash.where not in places:
            finding.note = f"The error shows at line {crash.where.line}."
        if site and site.place in places and not site.has_crashed:
            what = f"`{site.variable}`" if site.variable else "A value"
            finding.note = f"{what} first goes wrong at line {site.place.line}. {finding.note}"
        finding.places = places[:MAX_PLACES]
        if repair.fault is Fault.INHERITED:
            finding.cause, finding.note = INHERITED, "The fault costs nothing here."
            return
        common_too = repair.fault is Fault.FORMULA or repair.edit.kind in TRAPPING
        suspects = [*finding.places, *([site.place] if site else [])]
        if _name_a_trap(shop, repair.before, repair.failure, finding, suspects, common_too):
            return
        if repair.fault is Fault.SLIP or repair.edit.kind is Kind.RESULT:
            advice = f"Look at {repair.edit.kind.value}."
            finding.hint = f"{finding.hint} {advice}" if finding.cause else advice


def write_verdicts(outcome: ProblemResult, findings: Iterable[Finding], program: Program) -> None:
    """Each check that is not the first of its finding only points to that."""
    outcome.findings = sorted(findings, key=_order)
    records = {check.number: check for check in outcome.checks}
    heads = {f.checks[0] for f in outcome.findings if f.public >= records[f.checks[0]].public}
    files = {name: data.decode(errors="replace") for name, data in program.files.items()}
    texts = files | dict(program.cells)
    for finding in reversed(outcome.findings):
        lines = (texts.get(p.cell, "").split("\n")[p.line - 1 : p.line] for p in finding.places)
        finding.sources = ["".join(line).strip()[:200] for line in lines]
        for number in finding.checks:
            record = records[number]
            if record.passed or record.public > finding.public:
                continue
            if number == finding.checks[0]:
                record.message, record.hint = finding.message, finding.hint
                record.cause, record.follows = finding.cause, ""
            elif number not in heads and not (record.status == "skipped" and record.follows):
                record.follows, record.hint, record.cause = finding.checks[0], "", ""
                if record.status == "failed":
                    record.message = same_reason(record.follows)


def _order(finding: Finding) -> tuple[bool, list[int], int]:
    place = finding.places[0] if finding.places else Place()
    return not place, [int(word) for word in place.cell.split() if word.isdecimal()], place.line


def _located(shop: Workshop, verdicts: Verdicts, failure: Failure) -> Located:
    seen, spot = failure.seen, failure.spot
    if failure.cause == NOT_ATTEMPTED:
        return Located()
    if seen and failure.cause == CHANGED_SIGNATURE:
        spot = locate.the_heading
    elif seen and seen.stopped in ("time", "evaluations"):
        spot = spot or locate.the_loop
    elif seen and not failure.where and not failure.guide and seen.returned:
        spot = spot or (locate.the_result if not seen.axes and not seen.evaluations else None)
    recording = seen and spot and shop.record(verdicts.version, seen)
    located = spot(recording) if spot and recording else Located()
    return located if located.places or not failure.where else Located([Place(failure.where)])


def _name_a_trap(
    shop: Workshop,
    verdicts: Verdicts,
    failure: Failure,
    finding: Finding,
    suspects: list[Place],
    common_too: bool,
) -> bool:
    if not failure.seen or failure.cause in NOTHING_TO_RUN or not suspects:
        return False
    crash = failure.seen.crash
    if crash and isinstance(failure, NoAnswer) and not crash.kind.endswith(TRAP_ERRORS):
        return False
    recording = shop.record(verdicts.version, failure.seen)
    if trap := recording and trap_at(recording, suspects, common_too=common_too):
        finding.cause, finding.hint = trap.cause, trap.hint
        finding.places = list(dict.fromkeys(finding.places + trap.places))[:MAX_PLACES]
    return bool(trap)


def _are_one(told: Finding, new: Finding) -> bool:
    return bool(told.paths and new.paths and new.cause) and new.cause == told.cause


def _are_alike(one: Failure, other: Failure) -> bool:
    is_same_cause = one.cause and (one.cause, one.where) == (other.cause, other.where)
    return bool(is_same_cause) or one.message == other.message


def _is_at_one_cause(told: Finding, new: Finding, is_a_hang: bool) -> bool:
    """The same lines, and the same mistake or no name for the second."""
    is_same_place = bool(new.places) and set(new.places) <= set(told.places)
    return (
        is_same_place
        and (is_a_hang or new.cause in ("", told.cause))
        and told.function == new.function
    )
