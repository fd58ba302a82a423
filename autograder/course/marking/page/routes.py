"""The page's addresses. Each change is a form, which ends on the page that shows it."""

import operator
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import jinja2
from flask import Blueprint, Flask, Response, abort, redirect, render_template, request, url_for

from autograder.course.anonymity import veiled
from autograder.course.folder.faults import fault_of
from autograder.course.folder.index import Member
from autograder.course.folder.marks_file import token
from autograder.course.marking.apply import item_of
from autograder.course.marking.marks import is_outdated
from autograder.course.marking.page import forms, tours, versions
from autograder.course.marking.page.edits import Editor, MarksEdit
from autograder.course.marking.page.session import MarkingSession, State
from autograder.course.marking.page.views import samples_of, student_page
from autograder.course.marking.queue import tasks_of
from autograder.engine.feedback import pages as reports
from autograder.engine.feedback.wording import printable
from autograder.engine.intake.answers import OWN_TEXT

#: The choices that every link carries along.
KEPT = ("over", "part", "anon")
GONE = "That is no longer in the class. Go to the first page."


def pages(app: Flask, marking: MarkingSession) -> Blueprint:
    folders = [Path(__file__).parent / "templates", reports.TEMPLATES]
    loader = jinja2.FileSystemLoader(folders)
    app.jinja_options = app.jinja_options | {"loader": loader, "trim_blocks": True}
    names = reports.with_helpers(app.jinja_env).globals
    helpers = (link, label, veil, item_of, fault_of, is_outdated, token, forms.ticket_of)
    names.update(
        {helper.__name__: helper for helper in helpers}, marking=marking, OWN_TEXT=OWN_TEXT
    )
    app.jinja_env.tests["contains"] = operator.contains
    page = Blueprint("page", __name__, static_folder="static")
    choices: dict[str, str] = {}
    updates: list[subprocess.CompletedProcess[str]] = []

    def render(template: str, state: State, **values: Any) -> str:
        all_marks, editor = state.all_marks, Editor(state.all_marks, marking.marker)
        bank = sorted(
            all_marks.shared.values(), key=lambda wordings: -all_marks.uses[wordings[0].shared]
        )
        comments = [wordings[0] for wordings in bank if all_marks.uses[wordings[0].shared]]
        shared = {
            "state": state,
            "index": state.graded.index,
            "all_marks": all_marks,
            "editor": editor,
        }
        return printable(render_template(template, bank=comments, **shared, **values))

    @page.get("/")
    def home() -> Any:
        if not request.args and choices:  # The printed link keeps the marker's share.
            return redirect(link("home", **choices))
        choices.clear()
        choices.update({name: request.args[name] for name in KEPT[1:] if request.args.get(name)})
        state = marking.state()
        return render(
            "home.html",
            state,
            tours=[_tour(state, name) for name in tours.names(state)],
            overwritten=marking.history.overwritten(state.all_marks),
        )

    @page.get("/start")
    def start() -> Any:
        tour = _tour(marking.state())
        member = tour.next_to_do() or next(iter(tour.members), None)
        return redirect(link("student", number=member.number) if member else link("home"))

    @page.get("/student/<int:number>")
    def student(number: int) -> str:
        state = marking.state()
        member = _member(state, number)
        view, tasks = student_page(marking, state, member), tasks_of(member, state.all_marks)
        return render("student.html", state, view=view, tour=_tour(state), tasks=tasks)

    @page.post("/student/<int:number>")
    def change_student(number: int) -> Any:
        def edit_of(state: State) -> MarksEdit:
            return forms.edit_of_one(marking, state, _member(state, number), _tour(state))

        marking.change(edit_of, here := link("student", number=number))
        state = marking.state()
        member = _member(state, number)
        if "next" not in request.form or state.all_marks.of(member.id, member.tag).disputes:
            return redirect(here, 303)
        following = _tour(state).next_to_do(number)
        return redirect(
            link("student", number=following.number) if following else link("home"), 303
        )

    @page.get("/group/<key>")
    def group(key: str) -> str:
        state = marking.state()
        share = _tour(state, tours.EVERYONE).positions
        members = state.graded.groups.get(key) or abort(404, GONE)
        members = sorted(members, key=lambda each: each[0].number not in share)
        return render(
            "group.html",
            state,
            members=members,
            share=share,
            standing={member.number for member in state.sharing(key)},
            fault=members[0][1],
            samples=samples_of(marking, members),
        )

    @page.post("/group/<key>")
    def change_group(key: str) -> Any:
        here = link("group", key=key)
        marking.change(lambda state: forms.edit_of_group(marking, state, key), here)
        return redirect(here, 303)

    @page.get("/gallery/<int:problem>")
    def gallery(problem: int) -> str:
        state = marking.state()
        members = [m for m in _tour(state, tours.EVERYONE).members if problem in m.pictures]
        plots = [(member, len(_pictures(marking, member, problem))) for member in members]
        return render("gallery.html", state, problem=problem, plots=plots)

    @page.get("/picture/<int:number>/<int:problem>/<int:position>")
    def picture(number: int, problem: int, position: int) -> Response:
        pictures = _pictures(marking, _member(marking.state(), number), problem)[position:]
        return Response(pictures[0], mimetype="image/png") if pictures else abort(404, GONE)

    @page.get("/history")
    def history() -> str:
        state, number = marking.state(), request.args.get("number", None, int)
        member = _member(state, number) if number else None
        return render("history.html", state, past=versions.Past(marking, state), member=member)

    @page.post("/history")
    def change_history() -> Any:
        here = link("history", number=request.args.get("number"))
        marking.change(lambda state: versions.Past(marking, state).edit(request.form), here)
        return redirect(here, 303)

    @page.post("/undo")
    def undo() -> Any:
        return redirect(marking.undo(request.form["step"]).page, 303)

    @page.post("/update")
    def update() -> Any:
        command = [sys.executable, "-m", "autograder", "update", "--out", str(marking.out)]
        environment = os.environ | {"PYTHONUTF8": "1", "COLUMNS": "100"}
        done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
        updates[:] = [done]
        return redirect(link("updated"), 303)

    @page.get("/updated")
    def updated() -> Any:
        if not updates:
            return redirect(link("home"))
        return render("updated.html", marking.state(), run=updates[0])

    return page


def link(page: str, **values: Any) -> str:
    kept: dict[str, Any] = {name: request.args[name] for name in KEPT if name in request.args}
    return url_for(f"page.{page}", **(kept | values))


def label(member: Member) -> str:
    return f"Student {member.number}" if "anon" in request.args else member.student.label


def veil(text: str, member: Member, *, is_code: bool = False) -> str:
    return veiled(text, member.student, is_code=is_code) if "anon" in request.args else text


def _member(state: State, number: int) -> Member:
    return state.graded.members.get(number) or abort(404, GONE)


def _pictures(marking: MarkingSession, member: Member, problem: int) -> list[bytes]:
    graded = marking.store.graded(member.folder)
    return graded.pictures.get(problem, []) if graded else []


def _tour(state: State, name: str = "") -> tours.Tour:
    first, _, of = request.args.get("part", "").partition("/")
    is_part = first.isdecimal() and of.isdecimal() and 0 < int(first[:3]) <= int(of[:3])
    part = (int(first[:3]), int(of[:3])) if is_part else (1, 1)
    return tours.tour(state, name or request.args.get("over", ""), part)
