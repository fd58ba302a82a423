"""The report and the overview, in headless Chromium."""

import re

import pytest
from markupsafe import escape
from support import (
    FAULTY,
    NO_SEARCH,
    SOLUTION,
    edited,
    line_of,
    unwritten,
    with_function,
    worth,
    write_files,
)

from autograder.course.folder.request import Request
from autograder.course.run.grade_class import grade_class
from autograder.engine.lab.catalog import load_lab
from autograder.engine.settings import Settings

ATTACK = "<script>window.attacked = 1</script><img src=x onerror='window.attacked = 1'>"
DFP = "H + np.outer(s, s) / sy - np.outer(Hy, Hy) / (y @ Hy)"
HOSTILE_NAME = "<img src=x onerror=attacked=1> #1"


@pytest.fixture(scope="module")
def page(browser):
    # With the pages' own policy switched off, so that it is the escaping that is tested.
    return browser.new_page(viewport={"width": 375, "height": 700}, bypass_csp=True)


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
    for expected in (["0", "16", "37", "50"], ["50", "37", "16", "0"]):
        page.click("#students th:has-text('Total')")
        assert page.locator("#students td:last-child").all_inner_texts() == expected
    assert page.evaluate("window.attacked") is None

    page.locator("#students").get_by_text(HOSTILE_NAME).first.click()
    assert page.inner_text("#score") == "37 / 50"
    assert "the DFP update, not BFGS" in page.inner_text("#first")
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [640, 640]
    assert page.locator("#finding-2-1 figure").count() == 2
    assert ATTACK in page.inner_text("#finding-1-1")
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
    page.click("section summary")
    assert "−" not in page.inner_text("body")
    assert "Hidden checks, together 4 / 5" in " ".join(page.inner_text("section").split())


def test_a_slip_is_shown_at_its_line_and_its_edit_only_to_the_instructor(
    page, tmp_path, in_this_process
):
    source = edited("J(x), r(x), rcond=None)[0]", f"J(x), r(X), rcond=None)[0]  # {ATTACK}")
    source = unwritten("bfgs", source=source)
    grade_class(Request(write_files(tmp_path / "in", {"a.py": source}), tmp_path / "out"))
    page.goto((tmp_path / "out" / "index.html").as_uri())
    assert f"+ z = np.linalg.lstsq(J(x), r(x), rcond=None)[0]  # {ATTACK}" in page.inner_text(
        "#slips"
    )
    assert page.evaluate("window.attacked") is None

    page.click("#slips a")
    assert page.inner_text("#score") == "38 / 50"
    assert page.locator("#first a").all_inner_texts() == [
        "uses a name that is not defined",
        "not attempted",
    ]
    assert page.inner_text(".marked i") == str(line_of(source, "r(X)"))
    assert ATTACK in page.inner_text(".marked")
    assert "name 'X' is not defined" in page.inner_text(".marked + .finding")
    assert page.inner_text(".marked + .finding .cost") == "−2"
    assert page.locator(".code .k").first.inner_text() == "for"
    assert page.locator(".check:visible").count() == 0
    assert "+8" in page.text_content(".credit")
    assert "J(x), r(x)" not in page.text_content("body")
    assert page.evaluate("window.attacked") is None


def test_three_faulty_functions_print_on_three_pages(page, tmp_path, in_this_process):
    source = edited(
        *("gradient, np.inf) < tol:", "gradient) < tol:", "return x, True, k", "return x, k, True"),
        *("np.outer(s, s) / sy**2", "(s @ s) / sy**2", "if sy**2 == 0:", "if sy <= 0:"),
        *("ax.loglog(", "ax.plot(", "uniform(-3, 3,", "uniform(0, 3,"),
    )
    grade_class(Request(write_files(tmp_path / "in", {"a.py": source}), tmp_path / "out"))
    page.goto((tmp_path / "out/students/a/report.html").as_uri())
    assert page.locator(".code .finding").count() == 6
    assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 3


def test_similar_code_is_shown_side_by_side_as_text(page, classroom):
    code = edited("x = x - z", f"x = x - z  # {ATTACK}") + worth(40)
    done = classroom({f"{HOSTILE_NAME}.py": code, "copy.py": code, "other.py": FAULTY + worth(1)})
    page.goto((done.out / "index.html").as_uri())
    page.click("text=most alike")
    assert HOSTILE_NAME in page.inner_text(".pair summary")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.set_viewport_size({"width": 1280, "height": 720})
    left, right = (side.bounding_box() for side in page.locator(".pair[open] .code").all())
    assert left["x"] + left["width"] <= right["x"]
    assert ATTACK in page.inner_text(".pair[open] .marked >> text=x = x - z")
    assert page.evaluate("[window.attacked, document.scripts.length]") == [None, 0]
