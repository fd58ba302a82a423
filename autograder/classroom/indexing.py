"""Makes the class's index from a finished run."""

from collections.abc import Mapping, Sequence

from autograder.checks.catalog import outline
from autograder.classroom import last_run
from autograder.classroom.digests import digest
from autograder.classroom.index import ClassIndex, Member, Standing, numbered
from autograder.classroom.request import Request
from autograder.classroom.students import Facts
from autograder.marking.apply import rubric_of
from autograder.marking.review import Reason, from_notes, within_room
from autograder.reports.feedback import counted
from autograder.roster import Row


def index_of(
    request: Request,
    rows: Sequence[Row],
    facts: Mapping[str, Facts],
    cells: Mapping[str, tuple[bool, str]],
    doubts: Mapping[str, list[Reason]],
    marks_read: dict[str, str],
    kit: str,
) -> ClassIndex:
    """`cells` says whose grade is in the gradebook, and what their cell held. `kit` is a digest."""
    lab, model = outline(request.lab), rows[0].result
    numbers = numbered([row.entry.student.id for row in rows], request.out, lab.name)
    wrong = sum(len({fault.problem for fault in own.faults}) for own in facts.values())
    reasons = within_room({id: facts[id].reasons for id in sorted(facts)}, wrong)
    members = []
    for row in rows:
        entry, student, own = row.entry, row.entry.student, facts[row.entry.student.id]
        is_entered, cell_before = cells.get(student.id, (None, ""))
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
            is_entered=is_entered,
            cell_before=cell_before,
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
                outdated=own.outdated,
            )
        )
    return ClassIndex(
        lab=lab.name,
        title=model.title,
        problems={problem.number: problem.heading for problem in model.problems},
        functions={name: p.number for p in lab.problems for name in p.functions},
        items=request.settings.of(lab.name).by_hand,
        limits=dict(rubric_of(model).limits),
        members=members,
        choices=last_run.choices(request),
        marks_read=marks_read,
    )
