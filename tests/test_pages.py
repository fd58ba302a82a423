"""The report and the overview, in headless Chromium."""

import shutil

import pytest
from markupsafe import escape
from playwright.sync_api import sync_playwright
from support import (
    FAULTY,
    NO_SEARCH,
    SOLUTION,
    edited,
    line_of,
    unavailable,
    with_function,
    worth,
    write_files,
)

from autograder.checks.catalog import load_lab
from autograder.classroom.request import Request
from autograder.classroom.run import grade_class
from autograder.settings import Settings

ATTACK = "<script>window.attacked = 1</script><img src=x onerror='window.attacked = 1'>"
DFP = "H + np.outer(s, s) / sy - np.outer(Hy, Hy) / (y @ Hy)"
HOSTILE_NAME = "<img src=x onerror=attacked=1> #1"
QUIET = "gpu quic background-networking component-update sync"


@pytest.fixture(scope="module")
def page():
    path = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    if not path:
        unavailable("Chromium is not on PATH")
    with sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in QUIET.split())]
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        # With the pages' own policy switched off, so that it is the escaping that is tested.
        yield browser.new_page(viewport={"width": 375, "height": 700}, bypass_csp=True)
        browser.close()


def test_the_overview_and_a_report(page, tmp_path, in_this_process):
    hostile = with_function("newton", f"print({ATTACK!r})\nraise ValueError({ATTACK!r})")
    hostile = hostile.replace("H = H + ", f"H = {DFP}  # ")
    files = {f"{HOSTILE_NAME}.py": hostile, "right.py": SOLUTION, "weak.py": FAULTY, "x.pdf": ""}
    grade_class(Request(write_files(tmp_path / "in", files), tmp_path / "out", settings=NO_SEARCH))

    page.goto((tmp_path / "out" / "index.html").as_uri())
    assert "4 students" in page.inner_text("#summary")
    assert page.locator("#distribution .bar").count() == 11
    assert "the DFP update, not BFGS" in page.inner_text("#causes")
    assert "not attempted" not in page.inner_text("#causes")
    for table, words, students in (("#causes", "DFP", 2), ("#rates", "2.1 Takes", 2)):
        page.click(f"{table} summary:has-text('{words}')")
        assert page.locator(f"{table} details[open] a").count() == students
    assert "x.pdf (empty)" in page.inner_text("#attention")
    assert "67 %" in page.inner_text("#rates")
    for expected in (["0", "13.5", "34.5", "50"], ["50", "34.5", "13.5", "0"]):
        page.click("#students th:has-text('Total')")
        assert page.locator("#students td:last-child").all_inner_texts() == expected
    assert page.evaluate("window.attacked") is None

    page.locator("#students").get_by_text(HOSTILE_NAME).first.click()
    assert page.inner_text("#score") == "34.5 / 50"
    assert "the DFP update, not BFGS" in page.inner_text("#first")
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [640, 640]
    assert page.locator("#check-2\\.1 figure").count() == 2
    assert ATTACK in page.inner_text("#check-1\\.1")
    assert page.evaluate("[window.attacked, document.scripts.length]") == [None, 0]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_checks_that_are_never_shown_give_only_their_sum(page, tmp_path, in_this_process):
    folder = write_files(tmp_path / "in", {"a.py": SOLUTION.replace("True, k", "True, k + 1")})
    grade_class(Request(folder, tmp_path / "out", settings=Settings(hidden_results="hidden")))
    report = tmp_path / "out/students/a/report.html"
    for check in load_lab("lab12").checks:
        assert (str(escape(check.title)) in report.read_text()) == check.public
    assert "too high" not in report.read_text()
    page.goto(report.as_uri())
    assert "Hidden checks, together 4 / 5" in " ".join(page.inner_text("section").split())


def test_a_slip_is_shown_at_its_line_and_its_edit_only_to_the_instructor(
    page, tmp_path, in_this_process
):
    source = edited("J(x), r(x), rcond=None)[0]", f"J(x), r(X), rcond=None)[0]  # {ATTACK}")
    source = with_function("bfgs", "raise NotImplementedError", source)
    grade_class(Request(write_files(tmp_path / "in", {"a.py": source}), tmp_path / "out"))
    page.goto((tmp_path / "out" / "index.html").as_uri())
    assert f"+ z = np.linalg.lstsq(J(x), r(x), rcond=None)[0]  # {ATTACK}" in page.inner_text(
        "#slips"
    )
    assert page.evaluate("window.attacked") is None

    page.click("#slips a")
    assert page.inner_text("#score") == "36 / 50"
    assert page.locator("#first li a:first-child").all_inner_texts() == ["Check 4.1", "Check 2.1"]
    assert page.inner_text(".marked i") == str(line_of(source, "r(X)"))
    assert ATTACK in page.inner_text(".marked")
    assert "Look at the names" in page.inner_text(".marked + .finding")
    assert page.locator(".code .k").first.inner_text() == "import"
    assert "+6" in page.inner_text(".credit")
    assert "J(x), r(x)" not in page.inner_text("body")
    assert page.evaluate("window.attacked") is None


def test_similar_code_is_shown_side_by_side_as_text(page, classroom):
    code = edited("x = x - z", f"x = x - z  # {ATTACK}") + worth(40)
    done = classroom({f"{HOSTILE_NAME}.py": code, "copy.py": code, "other.py": FAULTY + worth(1)})
    page.goto((done.out / "index.html").as_uri())
    page.click("text=most alike")
    assert HOSTILE_NAME in page.inner_text(".pair summary")
    left, right = (side.bounding_box() for side in page.locator(".pair[open] .code").all())
    assert left["x"] + left["width"] <= right["x"]
    assert ATTACK in page.inner_text(".pair[open] .marked >> text=x = x - z")
    assert page.evaluate("[window.attacked, document.scripts.length]") == [None, 0]
