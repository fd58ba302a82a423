"""Reads each of the page's forms as an edit."""

from dataclasses import replace

from flask import request

from autograder.course.folder.index import Member
from autograder.course.folder.marks_file import read_points, token
from autograder.course.folder.rubric_changes import within
from autograder.course.marking.page.edits import Anchor, Editor, MarksEdit, Outdated
from autograder.course.marking.page.session import MarkingSession, State
from autograder.course.marking.page.tours import Tour
from autograder.course.marking.page.views import problem_at
from autograder.engine.errors import UsageError
from autograder.engine.feedback.wording import printable


def ticket_of(editor: Editor, member: Member) -> str:
    """For a group's form: who was ticked, at which submission, and with which marks."""
    rows = editor.all_marks.rows.get(member.id, [])
    own = [row for row in rows if row.marker == editor.marker and row.is_scored]
    return f"{member.number} {token(member.id, member.tag, editor.all_marks.seen(own))}"


def edit_of_one(marking: MarkingSession, state: State, member: Member, tour: Tour) -> MarksEdit:
    form, editor = request.form, Editor(state.all_marks, marking.marker)
    if form["who"] != token(member.id):
        raise UsageError("This student is no longer in the class. Go to the first page.")
    anchor = Anchor(member, form["work"])
    if "remove" in form:
        return editor.remove(member, form["remove"], form["seen"])
    if "reword" in form:
        return editor.reword(form["reword"], form["seen"], _points(), _words())
    if "overrule" in form:
        return editor.overrule(member, form["overrule"], form["seen"])
    if "reviewed" in form:
        return editor.set_reviewed(anchor, _warnings_shown(tour))
    if "item" in form:
        return _mark(editor, anchor, form["item"], form.get("out_of", 0.0, float))
    problem, cell, line = (form.get(name, None, int) for name in ("problem", "cell", "line"))
    if line:
        graded = marking.store.graded(member.folder)
        problem = problem_at(state, graded.program if graded else None, cell, line)
    problem = problem if problem in state.graded.index.problems else None
    return _comment(editor, [replace(anchor, problem=problem, cell=cell, line=line)])


def edit_of_group(marking: MarkingSession, state: State, key: str) -> MarksEdit:
    editor = Editor(state.all_marks, marking.marker)
    if not (ticked := set(request.form.getlist("member"))):
        raise UsageError("No student is ticked.")
    anchors = [
        Anchor(member, member.tag, fault.problem, fault.cell, fault.line)
        for member, fault in state.graded.groups.get(key, [])
        if ticket_of(editor, member) in ticked
    ]
    if len(anchors) < len(ticked):
        raise Outdated("The work or the marks of some of these students have changed meanwhile.")
    item, _, out_of = request.form.get("item", "").partition(" ")
    if not item or "shared" in request.form:
        return _comment(editor, anchors)
    points = _points_for(editor, item, float(out_of))
    return editor.set_for_all(anchors, item, points, _words(), float(out_of))


def _mark(editor: Editor, anchor: Anchor, item: str, out_of: float) -> MarksEdit:
    points, words, old = (
        _points_for(editor, item, out_of),
        _words(),
        editor.own(anchor.member, item),
    )
    editor.require_seen(old, request.form["seen"])
    if points is None and "next" in request.form:
        raise UsageError("Give the points first.")
    edit = editor.set_points(anchor, item, points, words, out_of)
    if "typing" in request.form:  # Deleting words is an edit apart from writing them.
        is_longer = len(words) > sum(len(row.comment) for row in old)
        return replace(edit, typing=(anchor.member.id, item, is_longer))
    return edit


def _comment(editor: Editor, anchors: list[Anchor]) -> MarksEdit:
    if "shared" in request.form:
        shared, _, seen = request.form["shared"].rpartition(" ")
        return editor.use_comment(anchors, shared, seen)
    return editor.add_comment(anchors, _points(), _words())


def _warnings_shown(tour: Tour) -> dict[int | None, list[str]]:
    """Each is sent as its problem, or 0, and its key. A problem's tour reviews only that one."""
    shown: dict[int | None, list[str]] = {}
    for problem, key in (text.split() for text in request.form.getlist("warning")):
        shown.setdefault(int(problem) or None, []).append(key)
    return {tour.problem: shown.get(tour.problem, [])} if tour.problem else {None: [], **shown}


def _points_for(editor: Editor, item: str, out_of: float) -> float | None:
    """`out_of` is what the page showed."""
    if item not in editor.all_marks.rubric.limits:
        raise UsageError(f"{item} is no longer marked.")
    try:
        return None if (points := _points()) is None else within(points, out_of, item)
    except ValueError as error:
        raise UsageError(str(error)) from None


def _points() -> float | None:
    try:
        return read_points(request.form.get("points", ""))
    except ValueError as error:
        raise UsageError(str(error)) from None


def _words() -> str:
    return printable(request.form.get("words", "").replace("\r\n", "\n")).strip()
