"""Writes one finding for each fault, and says only what a run has shown."""

from collections.abc import Sequence
from dataclasses import replace

from autograder.engine.diagnosis.costs import point_checks_to_findings, share_out_the_loss
from autograder.engine.diagnosis.locate import Located
from autograder.engine.diagnosis.recognise import Recognised
from autograder.engine.diagnosis.recording import Event
from autograder.engine.diagnosis.repair import Repair, kind_of
from autograder.engine.diagnosis.told import (
    INHERITED,
    NOT_OWN,
    Told,
    are_alike,
    are_wrong,
    is_at_one_cause,
    is_one_fault,
    left_a_line_out,
    may_stand_for,
)
from autograder.engine.diagnosis.traps import trap_at
from autograder.engine.diagnosis.trials import Trials, Verdicts
from autograder.engine.diagnosis.unmended import where_it_fails
from autograder.engine.judge.bans import FORBIDDEN
from autograder.engine.judge.crashes import NOTHING_TO_RUN, explain
from autograder.engine.judge.scripts import script_for
from autograder.engine.judge.words import show
from autograder.engine.lab.definitions import (
    WRONG_VALUE,
    Check,
    Failure,
    Kind,
    NoAnswer,
    Problem,
    Several,
)
from autograder.engine.place import Place, in_words
from autograder.engine.result import Finding, Slip
from autograder.engine.sandbox.session import Program

MAX_PLACES = 3
BORROWED = "A part of the solution was put in its place."


class Findings:
    """Collects one problem's findings. The public ones are told first, and never change."""

    def __init__(self, problem: Problem, submitted: Verdicts) -> None:
        self._submitted, self._problem = submitted, problem
        self._records = {record.name: record for record in submitted.outcome.checks}
        self._told: list[Told] = []
        #: The checks that were seen to pass once the faults at these places were mended.
        self._cured: dict[str, list[Place]] = {}
        self._repairs: list[Repair] = []
        self._lent: list[str] = []
        #: The checks that fail only for what our own edits did.
        self.damaged: set[str] = set()
        self._bans: dict[str, float] = {}

    @property
    def forfeited(self) -> float:
        """The share of the problem that its forbidden calls cost."""
        return sum(self._bans.values())

    def tell_breaches(self, trials: Trials, verdicts: Verdicts) -> None:
        for breach in verdicts.run.breaches[self._problem.number]:
            is_new = breach.ban not in self._bans and breach.check in self._open(trials)
            if is_new and not verdicts.variant.is_borrowed:
                self._bans[breach.ban] = breach.share
                told = self._add(trials, breach.check, breach.failure, verdicts)
                told.finding.places = [Place(breach.failure.where)]
                told.price = breach.share * verdicts.outcome.max_points

    def tell_known(self, known: Recognised) -> None:
        """The words are hidden, so a finding that students have seen gets a second beside it."""
        others = (t for t in self._told if t.finding.cause not in (INHERITED, FORBIDDEN))
        own = [t for t in others if not (t.repairs and t.repairs[0] in known.earlier)]
        if not own:
            return
        if (early := own[0].finding).public:
            own.insert(0, Told(replace(early, public=False), own[0].failure))
            self._told.append(own[0])
            early.is_restated = True
        own[0].finding.note = "It gives just the answers that this mistake gives."
        own[0].finding.cause = known.mistake.words
        if known.mistake.cost is not None:
            for told in own:
                told.price = known.mistake.cost if told is own[0] else 0

    def tell_loan(self, trials: Trials, names: list[str], after: Verdicts) -> None:
        """`after` has the solution's own functions under these names."""
        self._lent = names
        cured = [n for n in self._open(trials) if n in self._submitted.lost - after.lost]
        if name := next((name for name in cured if name in self._submitted.failures), None):
            told = next((each for each in self._told if each.finding.cause == INHERITED), None)
            told = told or self._add(trials, name, self._submitted.failures[name])
            told.finding.cause, functions = INHERITED, " and ".join(names)
            told.finding.hint = f"The fault is in your {functions}, and costs nothing here."
            self._join(told, *cured)

    def tell_repairs(self, trials: Trials, repairs: Sequence[Repair]) -> None:
        for repair in repairs:
            told = next((each for each in self._told if is_one_fault(each, repair)), None)
            told = told or self._tell_repair(trials, repair)
            told.repairs.append(repair)
            if told.finding.public != trials.sees_hidden:
                edited = [r.edit.place for r in told.repairs] if len(told.repairs) > 1 else []
                places = dict.fromkeys([*edited, *told.finding.places, *repair.places])
                told.finding.places = list(places)[:MAX_PLACES]
            self._repairs.append(repair)

    def tell_the_rest(self, trials: Trials, last: Verdicts) -> None:
        """What still fails in the last variant. Every other lost check goes with its cause."""
        for name in self._open(trials):
            failure = last.failures.get(name)
            if failure and self.forfeited >= 1:
                self._join(next(t for t in self._told if t.finding.cause == FORBIDDEN), name)
            elif failure and self._is_our_damage(trials, name, last):
                self.damaged.add(name)
            elif failure:
                told = self._same_as(name, failure, last) or self._tell(trials, name, last)
                self._join(told, name)
                for other in failure.others if isinstance(failure, Several) else ():
                    self._tell(trials, name, replace(last, failures={name: other}))
        after = {record.name: record for record in last.outcome.checks}
        for name in (name for name in self._open(trials) if not self._records[name].passed):
            if after[name].passed and self._repairs and not self._is_told(name, INHERITED):
                self._put_down_to_its_cure(name)
            elif not self._is_told(name) and self._records[name].status != "error":
                cause = after[name].follows or self._records[name].follows
                heads = (each for each in self._told if cause in each.finding.checks)
                if head := next(heads, self._told[0] if self._repairs else None):
                    self._join(head, name)

    def tell_not_own(self) -> None:
        message = "Too little of the method is there: the answer does not come from its steps."
        hint = "Checks that pass by the way earn next to nothing without the method."
        numbers = [record.number for record in self._records.values() if not record.passed]
        finding = Finding(numbers[-1:], False, message, hint, NOT_OWN)
        self._told.append(Told(finding, Failure(message)))

    def finish(self, program: Program, sizes: dict[Repair, float]) -> None:
        """`sizes` has the share of the problem that each repair's fault costs."""
        outcome = self._submitted.outcome
        files = {name: data.decode(errors="replace") for name, data in program.files.items()}
        texts = files | dict(program.cells)
        for told in self._told:
            places = told.finding.places
            lines = (texts.get(p.cell, "").split("\n")[p.line - 1 : p.line] for p in places)
            told.finding.sources = ["".join(line).strip()[:200] for line in lines]
            self._add_the_authors_hints(told.finding)
            outcome.slips += [_slip(repair, told.finding) for repair in told.repairs]
        outcome.findings = sorted((told.finding for told in self._told), key=_order)
        share_out_the_loss(outcome, self._told, sizes)
        point_checks_to_findings(self._submitted, self._cured)

    def _add_the_authors_hints(self, finding: Finding) -> None:
        for name in self._submitted.failures:
            record = self._records[name]
            hint = self._submitted.run.authors_hints.get((self._problem.number, name), "")
            is_its_own = record.number in finding.checks and record.public >= finding.public
            is_new = hint not in finding.hint and finding.cause not in NOTHING_TO_RUN
            if is_its_own and is_new and finding.cause != INHERITED:
                finding.hint = f"{finding.hint} {hint}".strip()

    def _is_our_damage(self, trials: Trials, name: str, last: Verdicts) -> bool:
        """It passed as submitted; or it now fails in a new way, at a line that we rewrote."""
        record, own = self._records[name], self._submitted.failures.get(name)
        if record.passed and not record.is_partial:
            return True
        edited = {place for r in self._repairs if not r.is_a_typo for place in r.changed}
        failure = last.failures[name]
        is_as_before = own and kind_of(own) == kind_of(failure)
        has_a_place = failure.spot or failure.where
        if not edited or is_as_before or not has_a_place or self._repairs[-1].is_unfinished:
            return False
        return not edited.isdisjoint(where_it_fails(trials, last, self._check(trials, name)).places)

    def _open(self, trials: Trials) -> list[str]:
        """The checks that may now be put down to a finding."""
        return [name for name, each in self._records.items() if each.public != trials.sees_hidden]

    def _is_told(self, name: str, cause: str = "") -> bool:
        findings = (each.finding for each in self._told if cause in ("", each.finding.cause))
        return any(self._records[name].number in finding.checks for finding in findings)

    def _join(self, told: Told, *names: str) -> None:
        numbers = [*told.finding.checks, *(self._records[name].number for name in names)]
        told.finding.checks = list(dict.fromkeys(numbers))

    def _put_down_to_its_cure(self, name: str) -> None:
        judged = [r for r in self._repairs if any(c.name == name for c in r.after.outcome.checks)]
        cure = next((repair for repair in judged if name not in repair.after.lost), None)
        needed = self._repairs[: self._repairs.index(cure) + 1] if cure else self._repairs
        owners = [each for each in self._told if any(repair in needed for repair in each.repairs)]
        self._cured[name] = [each.repairs[0].places[0] for each in owners]
        self._join(owners[-1] if cure else owners[0], name)

    def _tell_repair(self, trials: Trials, repair: Repair) -> Told:
        name, failure = _most_telling(trials, repair)
        seen = failure.seen
        crash, behind = seen and seen.crash, repair.after.failures.get(name)
        if repair.is_a_typo and seen:
            failure = explain(seen).about(seen)
        elif behind and behind.message == failure.message:
            message = "From this line on, the numbers are not those of the method."
            failure, crash = Failure(message).called(WRONG_VALUE), None
        told = self._add(trials, name, failure, repair.before)
        finding = told.finding
        finding.hint = repair.edit.hint or finding.hint
        wrong = repair.first_wrong
        if crash and isinstance(failure, NoAnswer) and crash.where not in repair.places:
            line = crash.where.line
            finding.note = f"The error shows at line {line}." if line else ""
        elif wrong and wrong.place in repair.places and not failure.where:
            finding.note = _first_wrong(wrong)
        if not repair.is_a_typo or (crash and crash.is_a("TypeError")):
            self._name_a_trap(
                trials, repair.before, repair.check, finding, repair.places, is_mended=True
            )
        return told

    def _tell(self, trials: Trials, name: str, last: Verdicts) -> Told:
        if gap := next(filter(left_a_line_out, self._told), None):
            return gap
        failure, check = last.failures[name], self._check(trials, name)
        located = where_it_fails(trials, last, check)
        places = located.places[:MAX_PLACES]
        if twin := next((t for t in self._told if is_at_one_cause(t, failure, places)), None):
            return twin
        own = self._submitted.failures.get(name)
        is_new = not (own and are_alike(own, failure))
        is_sure = all(repair.is_a_typo or not repair.is_unfinished for repair in self._repairs)
        is_doubtful = not places or (isinstance(failure, NoAnswer) and not is_sure)
        if (is_new or not places) and is_doubtful and self._repairs:
            return next(each for each in reversed(self._told) if each.repairs)
        told = self._add(trials, name, failure, last)
        told.finding.places, told.finding.note = places, _note_of(located, last)
        if isinstance(failure, NoAnswer) or not failure.spot:
            self._name_a_trap(trials, last, check, told.finding, places)
        return told

    def _same_as(self, name: str, failure: Failure, last: Verdicts) -> Told | None:
        function = failure.seen.function if failure.seen else ""
        for told in self._told:
            earlier, is_of_numbers = told.failure, (self._problem.number, name) in last.run.measured
            may_recur = isinstance(failure, NoAnswer) or not told.repairs
            if earlier.message == failure.message and may_recur:
                return told
            if earlier.kind is Kind.NOT_OWN:
                return told
            if told.repairs:
                continue
            # Wrong steps lead to wrong answers, and to NaN.
            is_downstream = earlier.paths and (is_of_numbers or isinstance(failure, NoAnswer))
            is_same_crash = isinstance(failure, NoAnswer) and failure.where in told.finding.places
            is_wrong_again = earlier.symptom == failure.symptom == WRONG_VALUE
            is_one = are_alike(earlier, failure) or is_downstream or is_same_crash or is_wrong_again
            if is_one and told.finding.function == function and told.finding.cause != INHERITED:
                return told
        return None

    def _add(
        self, trials: Trials, name: str, failure: Failure, shown_by: Verdicts | None = None
    ) -> Told:
        """What only an edited variant did is plainly said of that variant."""
        own, record = self._submitted.failures.get(name), self._records[name]
        is_edited = bool(
            shown_by and shown_by.variant is not self._submitted.variant and failure.seen
        )
        is_untold = all(each.failure is not own for each in self._told)
        if is_edited and own and is_untold and may_stand_for(own, failure):
            failure, is_edited = own, False
        is_public = record.public and not trials.sees_hidden
        finding = Finding([record.number], is_public, failure.message, failure.hint, failure.cause)
        finding.symptom, finding.paths = failure.symptom, failure.paths
        finding.is_a_crash = isinstance(failure, NoAnswer) and bool(failure.symptom)
        finding.function = failure.seen.function if failure.seen else self._problem.functions[0]
        if is_edited and shown_by and shown_by.variant.is_borrowed:
            _keep_only_the_verdict(finding, failure, own, record.number)
        elif seen := failure.seen:
            if seen.crash and seen.crash.where:
                quoted = f"\n  {seen.crash.where}: {seen.crash.source}"
                finding.message = finding.message.replace(quoted, "")
            finding.call = seen.text
            if not is_edited:
                # A call that the grader had to fit to the signature would have raised an error.
                has_value = seen.returned and seen.value is not None and not seen.unaccepted
                finding.returned = show(seen.value) if has_value else ""
                finding.printed = seen.printed
            if is_public and failure.cause not in NOTHING_TO_RUN:
                session = self._submitted.run.session
                function = session.loading.renamed.get(seen.function, seen.function)
                finding.script = script_for(function, seen, session.module_at_home)
        if is_edited:
            finding.premise = self._once_fixed()
        self._told.append(told := Told(finding, failure))
        return told

    def _once_fixed(self) -> str:
        places = [each.repairs[0].places[0] for each in self._told if each.repairs]
        if not places:
            return f"Once your {' and '.join(self._lent)} is fixed"
        return f"Once {in_words(places)} {'is' if len({*places}) == 1 else 'are'} fixed"

    def _check(self, trials: Trials, name: str) -> Check:
        return next(check for check in trials.lab.checks_of(self._problem) if check.name == name)

    def _name_a_trap(
        self,
        trials: Trials,
        now: Verdicts,
        check: Check,
        finding: Finding,
        places: list[Place],
        is_mended: bool = False,
    ) -> None:
        """It quotes values, so it is looked for in the last run that held none of the solution."""
        earlier = (repair.before for repair in reversed(self._repairs))
        own = next((each for each in (now, *earlier) if not each.variant.is_borrowed), None)
        failure = own.failures.get(check.name) if own else None
        if not (own and failure and places) or failure.cause in NOTHING_TO_RUN:
            return
        recording = trials.recording_of_failure(own, check)
        harmless = trials.submitted.solution.model(check).harmless
        if not (trap := recording and trap_at(recording, places, harmless)):
            return
        if is_mended or isinstance(failure, NoAnswer) or failure.paths or not finding.cause:
            finding.cause = trap.cause
        involved = [*trap.places, *places[:1]] if is_mended else trap.places
        finding.note, finding.places = trap.hint, list(dict.fromkeys(involved))[:MAX_PLACES]


def _most_telling(trials: Trials, repair: Repair) -> tuple[str, Failure]:
    """Another check that the repair cured may have had a name for the fault."""
    own = repair.check.name, repair.failure
    if repair.is_a_typo or isinstance(repair.failure, NoAnswer):
        return own
    public = {check.name for check in repair.before.outcome.checks if check.public}
    named = [
        (name, failure)
        for name, failure in repair.before.failures.items()
        if failure.cause
        and name not in repair.after.lost
        and (name in public) != trials.sees_hidden
    ]
    at_its_line = [pair for pair in named if pair[1].where == repair.edit.place]
    if at_its_line:
        return at_its_line[0]
    return own if repair.failure.cause or not named else named[0]


def _keep_only_the_verdict(
    finding: Finding, failure: Failure, own: Failure | None, check: str
) -> None:
    """It comes from a worker that held the solution's text, and may have read it."""
    has_crashed = isinstance(failure, NoAnswer)
    finding.message = (
        "It raises an error here." if has_crashed else f"It still fails check {check}."
    )
    finding.symptom = "raises an error" if has_crashed else WRONG_VALUE
    finding.is_a_crash = has_crashed
    finding.hint = own.hint if own and are_wrong(own, failure) else ""
    finding.paths = None
    finding.cause = "" if finding.symptom == WRONG_VALUE and failure.paths else finding.cause


def _first_wrong(event: Event) -> str:
    return f"Line {event.place.line} is the first to give a number that the solution never has."


def _note_of(located: Located, last: Verdicts) -> str:
    if located.first_wrong:
        return _first_wrong(located.first_wrong)
    return "" if last.variant.is_borrowed else located.note


def _slip(repair: Repair, finding: Finding) -> Slip:
    edit, (place, *others) = repair.edit, repair.places
    is_private = repair.after.variant.is_borrowed
    source, lines = next(iter(finding.sources), ""), [each.line for each in others]
    text = (BORROWED if edit.is_borrowed else "A small edit.") if is_private else edit.diff
    return Slip(place.cell, place.line, source, "", text, lines, finding.checks[0])


def _order(finding: Finding) -> tuple[bool, list[int], int]:
    place = finding.places[0] if finding.places else Place()
    return not place, [int(word) for word in place.cell.split() if word.isdecimal()], place.line
