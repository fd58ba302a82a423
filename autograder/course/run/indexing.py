"""Makes the class's index from a finished run."""

from collections.abc import Mapping, Sequence

from autograder.course.folder import last_run
from autograder.course.folder.digests import digest
from autograder.course.folder.doubts import Reason, from_notes, within_room
from autograder.course.folder.index import ClassIndex, Member, Standing, numbered
from autograder.course.folder.request import Request
from autograder.course.gradebook.cells import GradeCell
from autograder.course.gradebook.filling import Filled
from autograder.course.marking.apply import limits_of
from autograder.course.roster import Row
from autograder.course.run.read_marks import former_names
from autograder.course.run.students import Facts
from autograder.engine.lab.catalog import outline
from autograder.engine.result import counted


def index_of(
    request: Request,
    rows: Sequence[Row],
    facts: Mapping[str, Facts],
    filled: Filled | None,
    doubts: Mapping[str, list[Reason]],
    marks_read: dict[str, str],
    kit: str,
    last: ClassIndex,
) -> ClassIndex:
    """`filled` is the gradebook, if there is one. `kit` is a digest."""
    lab, model = outline(request.lab), rows[0].result
    numbers = numbered([row.entry.student.id for row in rows], last)
    wrong = sum(len({fault.problem for fault in own.faults}) for own in facts.values())
    reasons = within_room({id: facts[id].reasons for id in sorted(facts)}, wrong)
    members = []
    for row in rows:
        entry, student, own = row.entry, row.entry.student, facts[row.entry.student.id]
        cell = filled.cell_of(student.id) if filled else GradeCell("")
        standing = Standing(
            total=row.total,
            out_of=row.result.max_points,
            parts=[own.graded, round(row.result.points - own.graded, 4), entry.lateness.penalty],
            work=own.work,
            marks=digest(own.marks.settled, [(m.points, m.problem) for m in own.marks.comments]),
            adjustments=digest([(each.points, each.total, each.due) for each in entry.adjustments]),
            feedback=own.feedback,
            kit=kit,
            is_ready=row.total is not None and not row.unmarked,
            is_entered=cell.grade is not None if filled else None,
            cell_before=cell.before,
            entered=cell.grade,
            resent_because=cell.resent_because,
            has_feedback=request.reports,
        )
        members.append(
            Member(
                *(student.id, student.name, [*student.aliases], entry.folder, numbers[student.id]),
                standing=standing,
                lost=[p.number for p in counted(row.result.problems) if p.points < p.max_points],
                pictures=own.pictures,
                faults=own.faults,
                reasons=[
                    *reasons[student.id],
                    *doubts.get(student.id, []),
                    *from_notes(entry.remarks),
                ],
                adjustment=row.adjustment,
                set_total=row.total if entry.has_set_total else None,
                is_blank=own.is_blank,
            )
        )
    return ClassIndex(
        lab=lab.name,
        title=model.title,
        problems={problem.number: problem.heading for problem in model.problems},
        functions={name: p.number for p in lab.problems for name in p.functions},
        items=request.settings.of(lab.name).by_hand,
        limits=limits_of(model),
        members=members,
        choices=last_run.choices(request),
        marks_read=marks_read,
        former=former_names(request, last),
        numbers=numbers,
        has_gradebook=bool(filled),
    )
