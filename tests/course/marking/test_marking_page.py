"""The marking page, in headless Chromium, against the real command."""

import http.client
import os
import re
import shutil
import subprocess
import sys
import threading
from dataclasses import replace
from urllib.parse import urljoin, urlsplit

import pytest
from playwright.sync_api import expect
from support import SOLUTION, edited, line_of, read_csv, read_grades, write_files
from werkzeug.serving import make_server

from autograder.course.folder.index import ClassIndex
from autograder.course.folder.marks_file import token
from autograder.course.folder.request import Request
from autograder.course.marking.page.edits import Editor
from autograder.course.marking.page.forms import ticket_of
from autograder.course.marking.page.server import HOST, make_app
from autograder.course.marking.page.session import MarkingSession
from autograder.course.run.grade_class import grade_class
from autograder.engine.settings import HandItem, LabSettings, Settings

ATTACK = "=<img src=x onerror='window.attacked = 1'>"
ITEMS = [HandItem("style", "Clear code", 5.0), HandItem("why", "Why BFGS?", 3.0, written=True)]
CONFIG = """[labs.lab12]
by_hand = [
    {name = "style", title = "Clear code", points = 5},
    {name = "why", title = "Why BFGS?", points = 3, written = true},
]"""
SETTINGS = Settings(labs={"lab12": LabSettings(by_hand=ITEMS)})
ODD = edited("s = -H @ gradient", "s = -H @ np.tanh(gradient) * 0.37")
POINTS, WORDS = "#item-style [name=points]", "#item-style [name=words]"
FILES = {
    "first.py": f'{ODD}\nANSWER_why = r"""$x^2$ {ATTACK}"""  # first',
    "second.py": "\n\n" + ODD,
    "right.py": SOLUTION,
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("graded")
    config = write_files(folder, {"s": CONFIG}) / "s"
    work = write_files(folder / "in", FILES)
    grade_class(Request(work, folder / "out", settings=SETTINGS, jobs=1, config=config))
    return folder


@pytest.fixture
def out(graded, tmp_path):
    return shutil.copytree(graded / "out", tmp_path / "out")


@pytest.fixture(scope="module")
def context(browser):
    # With the page's own policy switched off, so that it is the escaping that is tested.
    return browser.new_context(viewport={"width": 1400, "height": 800}, bypass_csp=True)


@pytest.fixture
def marker(out, context):
    """Open a tab of the page, which is served once for each name."""
    servers, errors = {}, []

    def start(name):
        if name not in servers:
            servers[name] = make_server(
                HOST, 0, make_app(MarkingSession(out, name), "t"), threaded=True
            )
            threading.Thread(target=servers[name].serve_forever, args=[0.01]).start()
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.home = f"http://{HOST}:{servers[name].server_port}/t/"
        page.goto(page.home)
        return page

    yield start
    for page in context.pages:
        page.close()
    for server in servers.values():
        server.shutdown()
    assert errors == []


@pytest.fixture
def command(out):
    """The real `mark`, and its link. The browser that it opens never returns."""
    arguments = [sys.executable, "-m", "autograder", "mark", "--out", out, "--as", "ta"]
    browser = write_files(out.parent, {"browser": "#!/bin/sh\nexec cat\n"}) / "browser"
    browser.chmod(0o755)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    environment = os.environ | {"BROWSER": str(browser)}
    with subprocess.Popen(arguments, env=environment, text=True, **pipes) as server:
        yield server, re.search(r"http\S+", server.stdout.readline())[0]
        server.kill()


def fill(page, field, text, status="Saved"):
    page.fill(field, text)
    page.keyboard.press("Enter")
    expect(page.locator("#status")).to_have_text(re.compile(f"^{status}"))


def type_in(page, keys):
    for key in keys:
        page.keyboard.press("Tab" if key == "\t" else key)


def rows(out, name="ta"):
    return [(r["student"], r["points"], r["comment"]) for r in read_csv(out / f"marks/{name}.csv")]


def open_student(page, name):
    home = page.request.get(page.home).text()
    page.goto(urljoin(page.home, re.search(rf'href="([^"]*)">{name}<', home)[1]))
    expect(page.locator("aside h1").first).to_have_text(name)


def regraded(graded, out):
    assert grade_class(Request(graded / "in", out, settings=SETTINGS, config=graded / "s")).reused
    return read_grades(out)


def test_an_item_is_marked_across_the_class_from_the_keyboard(marker, graded, out):
    page = marker("ta")
    page.click("text=Clear code")
    for done, points in enumerate(("9", "4", "4,5")):
        expect(page.locator("[data-focus]")).to_be_focused()
        page.keyboard.type(points)
        page.keyboard.press("Enter")
        if points == "9":
            expect(page.locator("#status")).to_contain_text("NOT SAVED. style can earn from 0 to 5")
            page.fill("[data-focus]", "")
        else:
            expect(page.locator("#progress")).to_contain_text(f"{done} of 3")
            expect(page.locator("[data-focus]")).to_have_value("")
    page.keyboard.press("z")
    expect(page.locator("#status")).to_have_text("Undone: the mark for style")
    expect(page.locator("#progress")).to_contain_text("1 of 3")
    page.keyboard.type("3")
    page.keyboard.press("n")
    expect(page.locator("#progress")).to_contain_text("2 of 3")
    assert sorted(row["style"] for row in regraded(graded, out).values()) == ["", "3", "4"]


def test_a_comment_is_reused_and_reworded_by_another_marker(marker, graded, out):
    one, two, line = marker("one"), marker("two"), line_of(SOLUTION, "def bfgs")
    open_student(one, "right")
    one.click(f"[data-line='{line}']")
    one.keyboard.type(ATTACK)
    one.fill("#new-comment [name=points]", "-1")
    one.keyboard.press("Enter")
    expect(one.locator("#points-2")).to_have_text("9 / 10")

    open_student(two, "first")
    assert two.locator("blockquote msup").count() == 1
    two.click("[data-line='1']")
    two.click(".bank button")
    two.click("summary:has-text('used 2 times')")
    assert two.evaluate("window.attacked") is None
    assert read_csv(out / "marks/one.csv")[0]["comment"] == f"'{ATTACK}"
    two.fill("[aria-label=Wording]", "Say what this does")
    two.fill("form:has([aria-label=Wording]) [name=points]", "-2")
    two.click("text=Change everywhere")
    expect(two.locator(".code .comment .text")).to_have_text("Say what this does")
    assert regraded(graded, out)["right"]["problem_2"] == "8"
    assert "Say what this does" in (out / "students/right/report.html").read_text()
    one.reload()
    expect(one.locator("#total")).to_have_text("48 / 58")


def test_one_comment_goes_to_a_whole_group_at_each_ones_line(marker, graded, out):
    page = marker("ta")
    before = float(read_grades(out)["first"]["total"])
    page.click("#groups a")
    page.fill("[name=words]", "The step uses the gradient itself")
    page.fill("[name=points]", "1")
    page.keyboard.press("Enter")
    expect(page.locator("td .comment")).to_have_count(2)
    lines = {
        row["student"]: row["line"] for row in read_csv(out / "marks/ta.csv") if row["student"]
    }
    assert lines == {
        name: str(line_of(FILES[f"{name}.py"], "np.tanh")) for name in ("first", "second")
    }
    assert [float(row["total"]) for row in regraded(graded, out).values()] == [
        before + 1,
        50,
        before + 1,
    ]


def test_markers_share_the_class_and_see_a_disagreement(marker):
    one, two = marker("one"), marker("two")
    shares = []
    for page, part in ((one, "1/2"), (two, "2/2")):
        page.select_option("[name=part]", part)
        page.wait_for_url("**part=*")
        shares.append(page.inner_text("#done-item-style"))
    assert shares == ["0 of 2", "0 of 1"]
    for page in (one, two):
        page.goto(page.home)
        expect(page.locator("nav")).to_contain_text(" of 2")
        page.select_option("[name=part]", "")
        expect(page.locator("#done-item-style")).to_have_text("0 of 3")
    for page, points in ((one, "5"), (two, "2")):
        open_student(page, "right")
        fill(page, POINTS, points)
    one.reload()
    expect(one.locator("#tasks")).to_contain_text("one gave 5 and two gave 2")
    one.goto(f"{one.home}?anon=1")
    one.click("#groups a")
    one.click("td a")
    expect(one.locator("aside h1").first).to_contain_text("Student ")
    assert not re.search(r"\b(first|second)\.py|# first", one.content())


def test_killing_the_server_loses_nothing_that_was_shown_as_saved(marker, out, command):
    write_files(out, {"marks/ta.csv": "student;item;points;mood\nsecond;style;2,5;fair"})
    page = marker("other")
    server, page.home = command
    open_student(page, "first")
    page.click("#problem-2 summary")
    fill(page, "[aria-label='Points for 2.1']", "1")
    server.kill()
    server.wait()
    fill(page, POINTS, "4", "NOT SAVED")
    again = marker("ta")
    open_student(again, "first")
    assert again.input_value("[aria-label='Points for 2.1']") == "1"
    assert [read_csv(out / "marks/ta.csv")[0][key] for key in ("points", "mood")] == ["2.5", "fair"]
    again.goto(again.home)
    again.click("text=Everyone's plot for Problem 5")
    again.wait_for_function("[...document.images].filter(each => each.naturalWidth).length === 3")


def test_only_the_printed_link_from_this_page_gets_in(command, out):
    link = urlsplit(command[1])
    who = token(next(m.id for m in ClassIndex.read(out).members if m.number == 1))
    form = f"who={who}&work=w&item=style&points=1&out_of=5&seen={token([])}"
    assert link.hostname == "127.0.0.1"

    def status(path, method="GET", **headers):
        connection = http.client.HTTPConnection(link.hostname, link.port, timeout=10)
        headers = {key.replace("_", "-"): value for key, value in headers.items()}
        headers["Content-Type"] = "application/x-www-form-urlencoded"
        connection.request(method, path, form * (method == "POST"), headers)
        return connection.getresponse().status

    student = f"{link.path}student/1"
    assert [status("/"), status("/wrong/student/1"), status(student, Host="example.invalid")] == [
        403
    ] * 3
    assert status(student, "POST", Origin="http://example.invalid") == 403
    assert status(student, "POST", Sec_Fetch_Site="cross-site") == 403
    assert not (out / "marks" / "ta.csv").exists()
    assert (status(student), status(student, "POST")) == (200, 303)


def test_a_marker_overrules_another_until_that_one_changes_theirs(marker, graded, out):
    check = "right,problem_1.solves_without_inverting"
    write_files(out, {"marks/ta.csv": f"student,item,points,comment\n{check},0.5,Too costly"})
    page = marker("head")
    open_student(page, "right")
    page.click("#problem-1 summary")
    fill(page, "form:has([value$=solves_without_inverting]) [name=points]", "0.75")
    page.click("text=Overrule with mine")
    expect(page.locator("#problem-1")).to_contain_text("Too costly (overruled)")
    assert regraded(graded, out)["right"]["problem_1"] == "9.75"
    assert "Too costly" not in (out / "students/right/report.html").read_text()
    write_files(out, {"marks/ta.csv": f"student,item,points\n{check},0"})
    assert "head gave 0.75 and ta gave 0" in regraded(graded, out)["right"]["note"]


def test_nothing_typed_is_dropped_or_overwritten_in_silence(marker, out):
    one, two = marker("one"), marker("two")
    open_student(one, "right")
    one.click(f"[data-line='{line_of(SOLUTION, 'def bfgs')}']")
    one.keyboard.type("Elegant")
    one.click("[data-key=h]")
    expect(one.locator("#status")).to_contain_text("Add your comment first")
    one.fill("#new-comment [name=points]", "1")
    one.keyboard.press("Enter")
    expect(one.locator("#notes")).to_contain_text("+1 from the comments on it does not count")

    open_student(two, "right")
    for page, status in ((two, "Saved"), (one, "NOT SAVED. Someone has just changed")):
        page.click(".comment summary")
        page.fill("[aria-label=Wording]", status)
        page.click("text=Change everywhere")
        expect(page.locator("#status")).to_contain_text(status)
    assert read_csv(out / "marks/one.csv")[0]["comment"] == "Elegant"


def test_a_refused_mark_stays_marked_as_unsaved_and_keeps_the_marker_there(marker, out):
    page = marker("ta")
    open_student(page, "second")
    fill(page, POINTS, "3.5")
    page.fill(POINTS, "1")
    page.wait_for_timeout(500)
    type_in(page, "0\tToo good")
    page.fill("#item-why [name=points]", "2")
    page.click("[data-key=h]")
    expect(page.locator("#item-why output")).to_have_text("Saved")
    expect(page.locator("#status")).to_contain_text("NOT SAVED. style can earn from 0 to 5")
    expect(page.locator(POINTS)).to_be_focused()
    assert (page.input_value(POINTS), page.input_value(WORDS)) == ("10", "Too good")
    assert rows(out) == [("second", "3.5", ""), ("second", "2", "")]
    page.keyboard.press("Escape")
    expect(page.locator(POINTS)).to_have_value("3.5")


def test_a_second_tab_never_puts_back_what_the_first_has_changed(marker, out):
    one, two = marker("ta"), marker("ta")
    for page in (one, two):
        open_student(page, "right")
    fill(one, POINTS, "4")
    fill(two, WORDS, "Neat", "NOT SAVED. This was changed elsewhere, and now holds 4.")
    assert (two.input_value(POINTS), rows(out)) == ("4", [("right", "4", "")])
    fill(two, WORDS, "Very neat")
    assert rows(out) == [("right", "4", "Very neat")]
    one.keyboard.press("z")
    expect(one.locator("#status")).to_contain_text("NOT UNDONE. Your last edit was in another tab")


def test_undo_brings_back_a_deleted_comment(marker, out):
    page = marker("ta")
    open_student(page, "first")
    fill(page, POINTS, "4")
    open_student(page, "second")
    for words in ("Ne", "Neat", ""):
        page.fill(WORDS, words)
        expect(page.locator("#status")).to_have_text("Saved")
    page.click("#undo button")
    expect(page.locator(WORDS)).to_have_value("Neat")
    assert rows(out) == [("first", "4", ""), ("second", "", "Neat")]


def test_words_never_run_as_shortcuts(marker, out):
    page = marker("ta")
    page.click("text=Clear code")
    expect(page.locator(POINTS)).to_be_focused()
    name, height = page.inner_text("aside h1"), page.locator(WORDS).bounding_box()["height"]
    type_in(page, "4\tMind the step\n size, and " + "say why. " * 9)
    expect(page.locator("#status")).to_have_text("Saved")
    assert page.locator(WORDS).bounding_box()["height"] > 1.5 * height
    page.focus(POINTS)
    page.keyboard.type("cA draft")
    page.fill("#new-comment [name=points]", "-1")
    page.click("#cancel")
    page.keyboard.type("zero, not nice: 2\n")
    expect(page.locator("#status")).to_contain_text("Those keys did nothing")
    page.click("#general")
    assert page.input_value("#new-comment [name=points]") == ""
    page.keyboard.type("One\nsize\n")
    expect(page.locator("#whole .comment .text")).to_have_text(["One", "size"])
    assert rows(out)[0] == (name, "4", "Mind the step size, and" + " say why." * 9)


def test_keys_typed_while_the_page_moves_on_go_to_the_next_student(marker, out):
    page = marker("ta")
    page.click("text=Clear code")
    expect(page.locator(POINTS)).to_be_focused()
    slow = "const real = fetch; fetch = (...a) => real(...a).then(r => new Promise(go => "
    page.evaluate(f"() => {{ {slow}setTimeout(go, 200, r))); }}")
    type_in(page, "0\n5\tNeat\n\n3\n")
    expect(page.locator("#done-item-style")).to_have_text("3 of 3")
    assert [row[1:] for row in rows(out)] == [("0", ""), ("5", "Neat"), ("3", "")]
    assert len({row[0] for row in rows(out)}) == 3


def test_remove_takes_the_comment_that_was_pressed_and_new_words_are_not_lost(marker, out):
    one, two = marker("b"), marker("a")
    for page, lines in ((one, (1, 9)), (two, (2,))):
        open_student(page, "right")
        for line in lines:
            page.click(f"[data-line='{line}']")
            fill(page, "#new-comment textarea", "Why?")
    one.locator(".comment summary").nth(1).click()
    one.locator("text=Remove here").nth(1).click()
    expect(one.locator("#status")).to_have_text("Saved")
    assert [row["line"] for row in read_csv(out / "marks/b.csv") if row["student"]] == ["1"]
    one.locator(".comment summary").first.click()
    one.locator("[aria-label=Wording]").first.fill("Why not?")
    one.click("[data-key=h]")
    expect(one.locator("#status")).to_contain_text("Press Change everywhere first")


def test_of_two_who_overrule_each_other_the_later_wins(marker, graded, out):
    write_files(out, {f"marks/{n}.csv": f"student,item,points\nright,style,{n}" for n in "12"})
    pages = marker("1"), marker("2")
    for page in pages:
        open_student(page, "right")
    for page in (*pages, pages[0]):
        page.click("text=Overrule with mine")
        expect(page.locator("#total")).to_have_text(f"5{pages.index(page) + 1} / 58")
        pages[0].reload()
    assert regraded(graded, out)["right"]["style"] == "1"


def test_a_groups_form_keeps_to_a_share_and_erases_nothing(marker, graded, out):
    numbers = {member.id: member.number for member in ClassIndex.read(out).members}
    page = marker("ta")
    page.goto(f"{page.home}?part={numbers['first']}/3")
    page.click("#groups a")
    expect(page.locator("td input:checked")).to_have_count(1)
    fill(page, "[name=words]", "Why?")
    page.select_option("[name=item]", index=1)
    fill(page, "[name=points]", "0.25")
    fill(page, "[name=words]", "Nearly")
    page.click(".bank button")
    expect(page.locator("#status")).to_have_text("Saved")
    assert rows(out) == [("", "", "Why?"), ("first", "", ""), ("first", "0.25", "Nearly")]


def test_an_overruled_fault_leaves_the_code_the_group_and_the_lecture(marker, graded, out):
    page = marker("ta")
    open_student(page, "second")
    page.click("#problem-2 summary")
    while page.locator(".code .finding").count():
        check = page.locator("#problem-2 form:has(.failed)").first
        fill(page, f"[id='{check.get_attribute('id')}'] [name=points]", worth_of(check))
    assert page.locator(".code .marked").count() == 0
    page.click("[data-key=h]")
    expect(page.locator("#groups")).to_have_text("None.")
    page.click("#update")
    expect(page.locator("h1")).to_contain_text("up to date", timeout=60_000)
    assert read_grades(out)["second"]["problem_2"] == "10"
    assert "No two students" in (out / "lecture.html").read_text()


def worth_of(check):
    return check.locator("[name=out_of]").input_value()


def test_what_a_spreadsheet_overwrote_is_named_and_can_be_got_back(marker, graded, out):
    write_files(out, {"marks/ta.csv": "student,item,points\nfirst,style,1\nright,style,1"})
    regraded(graded, out)
    write_files(out, {"marks/ta.csv": "student,item,points\nfirst,style,2\nright,style,2"})
    page, in_the_spreadsheet = marker("ta"), (out / "marks/ta.csv").read_bytes()
    open_student(page, "right")
    fill(page, POINTS, "4")
    write_files(out, {"marks/ta.csv": in_the_spreadsheet})
    warnings = grade_class(Request(graded / "in", out, settings=SETTINGS)).warnings
    assert "ta.csv has lost edits" in warnings[0] and warnings[0].endswith("1 student: right.")
    page.goto(page.home)
    page.click("text=Get them back")
    page.click("text=Restore my edits")
    expect(page.locator("#overwritten")).to_have_count(0)
    page.click("#versions tr:has-text('first') button")
    expect(page.locator("#status")).to_have_text("Saved")
    assert [row["style"] for row in regraded(graded, out).values()] == ["1", "4", ""]


def test_a_group_of_over_a_thousand_can_be_posted(out):
    index = ClassIndex.read(out)
    members = [replace(index.by_id["first"], id=f"s{n}", number=n) for n in range(1, 1202)]
    replace(index, members=members).save(out)
    marking = MarkingSession(out, "ta")
    tickets = [ticket_of(Editor(marking.state().all_marks, "ta"), member) for member in members]
    address, form = f"/t/group/{members[0].faults[0].key}", {"member": tickets, "words": "Why?"}
    assert make_app(marking, "t").test_client().post(address, data=form).status_code == 303
    assert len(rows(out)) == 1202


def test_a_rewording_that_another_marker_has_used_is_not_said_to_be_undone(marker, out):
    one, two = marker("one"), marker("two")
    open_student(one, "right")
    one.click("#general")
    fill(one, "#new-comment textarea", "Old")
    one.click(".comment summary")
    fill(one, "[aria-label=Wording]", "New")
    open_student(two, "first")
    two.click("#general")
    two.click(".bank button")
    expect(two.locator("#status")).to_have_text("Saved")
    one.click("#undo button")
    expect(one.locator("#status")).to_contain_text("NOT UNDONE. Cannot undo the rewording")


def test_the_pages_fit_a_projector_a_phone_and_paper(context, out):
    page = context.new_page()
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto((out / "lecture.html").as_uri())
    assert page.evaluate("document.querySelector('section:has(svg)').scrollHeight") == 720
    page.set_viewport_size({"width": 375, "height": 700})
    for name in ("index.html", "similar.html"):
        page.goto((out / name).as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 375
    page.emulate_media(media="print")
    assert page.locator(".pair[open] .code").first.evaluate("e => e.scrollHeight == e.clientHeight")
    page.goto((out / "students/right/report.html").as_uri())
    assert page.locator("img:visible").count() == 2
    page.close()
