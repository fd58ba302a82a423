"""The marking page, in headless Chromium, against the real command."""

import http.client
import re
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from support import SOLUTION, edited, line_of, read_csv, read_grades, write_files

from autograder.classroom.request import Request
from autograder.classroom.run import grade_class
from autograder.settings import HandItem, LabSettings, Settings

ATTACK = "=<img src=x onerror='window.attacked = 1'>"
ITEMS = [HandItem("style", "Clear code", 5), HandItem("why", "Why BFGS?", 3, written=True)]
SETTINGS = Settings(labs={"lab12": LabSettings(by_hand=ITEMS)})
ODD = edited("s = -H @ gradient", "s = -H @ np.tanh(gradient) * 0.37")
FILES = {
    "first.py": f'{ODD}\nANSWER_why = r"""$x^2$ {ATTACK}"""  # first',
    "second.py": "\n\n" + ODD,
    "right.py": SOLUTION,
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("graded")
    grade_class(
        Request(write_files(folder / "in", FILES), folder / "out", settings=SETTINGS, jobs=1)
    )
    return folder


@pytest.fixture
def out(graded, tmp_path):
    return shutil.copytree(graded / "out", tmp_path / "out")


@pytest.fixture
def marker(out, browser):
    """Start `mark` under a name, and open its link."""
    started = []

    def start(name):
        arguments = ["mark", "--out", out, "--as", name, "--no-browser"]
        server = subprocess.Popen(
            [sys.executable, "-m", "autograder", *arguments], stdout=subprocess.PIPE, text=True
        )
        # With the page's own policy switched off, so that it is the escaping that is tested.
        page = browser.new_page(viewport={"width": 1400, "height": 800}, bypass_csp=True)
        started.append((server, page))
        page.server, page.home = server, re.search(r"http\S+", server.stdout.readline())[0]
        page.goto(page.home)
        return page

    yield start
    for server, page in started:
        page.close()
        server.kill()
        server.communicate()


def open_student(page, name):
    page.goto(page.home)
    page.click("text=Find a student")
    page.click(f"details a:text-is('{name}')")
    expect(page.locator("aside h1").first).to_have_text(name)


def regraded(graded, out):
    assert grade_class(Request(graded / "in", out, settings=SETTINGS)).reused == 3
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
    expect(page.locator("#status")).to_have_text("Undone")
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
        page.fill("#item-style [name=points]", points)
        expect(page.locator("#status")).to_have_text("Saved")
    one.reload()
    expect(one.locator("#tasks")).to_contain_text("one gave 5 and two gave 2")
    one.goto(f"{one.home}?anon=1")
    one.click("#groups a")
    one.click("td a")
    expect(one.locator("aside h1").first).to_contain_text("Student ")
    assert not re.search(r"\b(first|second)\.py|# first", one.content())


def test_killing_the_server_loses_nothing_that_was_shown_as_saved(marker, out):
    write_files(out, {"marks/ta.csv": "student;item;points;mood\nsecond;style;2,5;fair"})
    page = marker("ta")
    open_student(page, "first")
    page.click("#problem-2 summary")
    page.fill("[aria-label='Points for 2.1']", "1")
    expect(page.locator("#status")).to_have_text("Saved")
    page.server.kill()
    page.server.wait()
    page.fill("#item-style [name=points]", "4")
    expect(page.locator("#status")).to_contain_text("NOT SAVED")
    again = marker("ta")
    open_student(again, "first")
    assert again.input_value("[aria-label='Points for 2.1']") == "1"
    assert [read_csv(out / "marks/ta.csv")[0][key] for key in ("points", "mood")] == ["2.5", "fair"]
    again.goto(again.home)
    again.click("text=Everyone's plot for Problem 5")
    again.wait_for_function("[...document.images].filter(each => each.naturalWidth).length === 3")


def test_only_the_printed_link_from_this_page_gets_in(marker, out):
    link = urlsplit(marker("ta").home)
    assert link.hostname == "127.0.0.1"

    def status(path, method="GET", **headers):
        connection = http.client.HTTPConnection(link.hostname, link.port, timeout=10)
        headers = {key.replace("_", "-"): value for key, value in headers.items()}
        headers["Content-Type"] = "application/x-www-form-urlencoded"
        connection.request(method, path, "work=w&item=style&points=1" * (method == "POST"), headers)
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
    page.fill("form:has([value$=solves_without_inverting]) [name=points]", "0.75")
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
