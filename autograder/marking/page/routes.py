"""The page's addresses. Each change is a form, which ends on the page that shows it."""

import operator
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
from flask import Blueprint, Flask, Response, abort, redirect, render_template, request, url_for

from autograder.classroom.index import Member
from autograder.classroom.stale import tag_of
from autograder.errors import UsageError
from autograder.intake.answers import OWN_TEXT
from autograder.marking.apply import item_of
from autograder.marking.faults import fault_of
from autograder.marking.files import COMMENT, read_points
from autograder.marking.page import edits, tours
from autograder.marking.page.desk import Desk, State
from autograder.marking.page.edits import Edit, Spot
from autograder.marking.page.views import problem_at, sheet_of, veiled
from autograder.marking.queue import is_outdated, tasks_of
from autograder.reports import pages as reports
from autograder.reports.feedback import printable

#: The choices that every link carries along.
KEPT = ("over", "part", "anon")
MAX_SAMPLES = 60


def pages(app: Flask, desk: Desk) -> Blueprint:
    folders = [Path(__file__).parent / "templates", Path(reports.__file__).parent / "templates"]
    app.jinja_options = {"loader": jinja2.FileSystemLoader(folders), "trim_blocks": True}
    names = reports.with_helpers(app.jinja_env).globals
    names.update({f.__name__: f for f in (link, label, item_of, fault_of, is_outdated, tag_of)})
    names.update(desk=desk, OWN_TEXT=OWN_TEXT)
    app.jinja_env.tests["contains"] = operator.contains
    page = Blueprint("page", __name__, static_folder="static")
    choices: dict[str, str] = {}

    @page.get("/")
    def home() -> Any:
        if not request.args and choices:  # The printed link keeps the marker's share.
            return redirect(link("home", **choices))
        choices.clear()
        choices.update({name: request.args[name] for name in KEPT[1:] if request.args.get(name)})
        state = desk.state()
        return _render(
            "home.html", state, tours=[_tour(state, name) for name in tours.names(state)]
        )

    @page.get("/start")
    def start() -> Any:
        tour = _tour(desk.state())
        member = tour.next_to_do() or next(iter(tour.members), None)
        return redirect(link("student", number=member.number) if member else link("home"))

    @page.get("/student/<int:number>")
    def student(number: int) -> str:
        state = desk.state()
        member = _member(state, number)
        sheet, is_hidden = sheet_of(desk, state, member), "anon" in request.args
        return _render(
            "student.html",
            state,
            sheet=sheet,
            tour=_tour(state),
            tasks=tasks_of(member, state.book),
            veil=lambda text: veiled(text, member, sheet.graded.program) if is_hidden else text,
        )

    @page.post("/student/<int:number>")
    def change_student(number: int) -> Any:
        state, here = desk.state(), link("student", number=number)
        edit = _edit_of_one(desk, state, _member(state, number))
        subject = (number, request.form["item"]) if {"item", "points"} <= {*request.form} else None
        desk.change(edit, here, subject)
        if "next" not in request.form or desk.state().book.of(_member(state, number).id).disputes:
            return redirect(here, 303)
        following = _tour(desk.state()).next_to_do(number)
        return redirect(
            link("student", number=following.number) if following else link("home"), 303
        )

    @page.get("/group/<key>")
    def group(key: str) -> str:
        state = desk.state()
        members = state.graded.groups.get(key) or abort(404)
        found = []
        for member, fault in members[:MAX_SAMPLES]:
            work = desk.store.result(member.folder)
            pairs = ((p, f) for p in (work.problems if work else []) for f in p.findings)
            found += [(member, p, f) for p, f in pairs if fault_of(p, f).key == fault.key][:1]
        return _render("group.html", state, members=members, fault=members[0][1], found=found)

    @page.post("/group/<key>")
    def change_group(key: str) -> Any:
        state, here = desk.state(), link("group", key=key)
        members = state.graded.groups.get(key) or abort(404)
        # Only those that the page showed, at the submission that it showed.
        shown = set(request.form.getlist("member"))
        spots = [
            Spot(member, tag_of(member.standing.work), fault.problem, fault.cell, fault.line)
            for member, fault in members
            if f"{member.number} {tag_of(member.standing.work)}" in shown
        ]
        if not spots:
            raise UsageError("No student is ticked.")
        desk.change(_edit_of_all(state, spots), here)
        return redirect(here, 303)

    @page.get("/gallery/<int:problem>")
    def gallery(problem: int) -> str:
        state = desk.state()
        members = [m for m in _tour(state, tours.EVERYONE).members if problem in m.pictures]
        return _render("gallery.html", state, problem=problem, members=members)

    @page.get("/picture/<int:number>/<int:problem>/<int:position>")
    def picture(number: int, problem: int, position: int) -> Response:
        graded = desk.store.graded(_member(desk.state(), number).folder)
        pictures = graded.pictures.get(problem, []) if graded else []
        return (
            Response(pictures[position], mimetype="image/png")
            if position < len(pictures)
            else abort(404)
        )

    @page.post("/undo")
    def undo() -> Any:
        return redirect(desk.undo(), 303)

    return page


def link(page: str, **values: Any) -> str:
    kept: dict[str, Any] = {name: request.args[name] for name in KEPT if name in request.args}
    return url_for(f"page.{page}", **(kept | values))


def label(member: Member) -> str:
    return f"Student {member.number}" if "anon" in request.args else member.student.label


def _render(template: str, state: State, **values: Any) -> str:
    book = state.book
    bank = sorted(book.shared.values(), key=lambda wordings: -book.uses[wordings[0].shared])
    shared = {"index": state.graded.index, "groups": state.graded.groups, "book": book}
    comments = [wordings[0] for wordings in bank if book.uses[wordings[0].shared]]
    return printable(render_template(template, bank=comments, **shared, **values))


def _member(state: State, number: int) -> Member:
    return state.graded.members.get(number) or abort(404)


def _tour(state: State, name: str = "") -> tours.Tour:
    first, _, of = request.args.get("part", "").partition("/")
    is_part = first.isdecimal() and of.isdecimal() and 0 < int(first[:3]) <= int(of[:3])
    part = (int(first[:3]), int(of[:3])) if is_part else (1, 1)
    return tours.tour(state, name or request.args.get("over", ""), part)


def _edit_of_one(desk: Desk, state: State, member: Member) -> Edit:
    form, book = request.form, state.book
    spot = Spot(member, form["work"])
    if "remove" in form:
        rows = book.rows.get(member.id, [])[form.get("remove", 0, int) :][:1]
        if not rows or (rows[0].shared, rows[0].marker) != (form["shared"], desk.marker):
            raise UsageError("The comments have changed meanwhile. Reload the page.")
        return edits.remove(rows)
    if "reword" in form:
        seen = form.get("revision", 0, int)
        return edits.reword(book, form["shared"], seen, _points(state, COMMENT), _words())
    if "overrule" in form:
        return edits.overrule(book, member.id, form["item"], printable(form["overrule"]))
    if "reviewed" in form:
        asked = {task.reason.problem for task in tasks_of(member, book) if not task.is_done}
        tour = _tour(state)
        return edits.set_reviewed(book, spot, [tour.problem] if tour.problem else asked or [None])
    problem, cell, line = (form.get(name, None, int) for name in ("problem", "cell", "line"))
    if line:
        graded = desk.store.graded(member.folder)
        problem = problem_at(state, graded.program if graded else None, cell, line)
    problem = problem if problem in state.graded.index.problems else None
    return _edit_of_all(state, [replace(spot, problem=problem, cell=cell, line=line)])


def _edit_of_all(state: State, spots: list[Spot]) -> Edit:
    if not (item := request.form.get("item")):
        shared = request.form.get("shared", "")
        return edits.add_comment(state.book, spots, shared, _points(state, COMMENT), _words())
    if item not in state.graded.index.limits:
        raise UsageError(f"{item} is no longer marked. Reload the page.")
    points = _points(state, item)
    if points is None and "next" in request.form and not _words():
        raise UsageError("Give the points first.")
    return edits.set_points(state.book, spots, item, points, _words())


def _points(state: State, item: str) -> float | None:
    try:
        return read_points(request.form.get("points", ""), item, state.graded.index.rubric)
    except ValueError as error:
        raise UsageError(str(error)) from None


def _words() -> str:
    return printable(request.form.get("words", "").replace("\r\n", "\n")).strip()
