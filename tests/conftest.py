import contextlib
import functools
import gc
import os
import shutil
from types import SimpleNamespace

import flask
import jinja2
import pytest

from autograder.engine.sandbox.launcher import ONE_BLAS_THREAD, Launcher
from autograder.engine.sandbox.pool import available_cores

os.environ.update(ONE_BLAS_THREAD)


@pytest.fixture(scope="session")
def launcher():
    with Launcher(warm=True) as shared:
        if worker := os.environ.get("PYTEST_XDIST_WORKER"):
            cores = available_cores()
            shared.share_core(cores[int(worker.removeprefix("gw")) % len(cores)])
        yield shared


def pytest_collection_finish():
    gc.freeze()  # Or every full collection walks all the modules and all the tests.


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright
    from support import unavailable

    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        unavailable("Chromium is not on PATH")
    quiet = ("gpu", "quic", "background-networking", "component-update", "sync")
    flags = ["--no-first-run", *(f"--disable-{feature}" for feature in quiet)]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=flags)
        yield chromium
        chromium.close()


@pytest.fixture
def grade(launcher):
    """Grade source text, or a {name: bytes} of files, in this process."""
    from autograder.engine.grading import Grader
    from autograder.engine.intake.files import File
    from autograder.engine.lab.catalog import load_lab
    from autograder.engine.settings import Settings

    def run(source, only=None, settings=None, lab="lab12", **options):
        files = source if isinstance(source, dict) else {f"{lab}.py": source.encode()}
        grader = Grader(
            load_lab(lab), settings or Settings(), launcher, only_problem=only, **options
        )
        return grader.grade_files([File.of(*item) for item in files.items()]).result

    return run


@pytest.fixture
def lab_of(tmp_path):
    """Write an author's lab, and give its folder."""
    from support import write_files

    head = "import functools, math\nimport numpy as np\nfrom autograder.author import *\n"

    def make(solution, public, name="my-lab", **others):
        files = {"solution.py": solution, "public.py": head + public, "handout.md": "# Mine\n"}
        return str(write_files(tmp_path / name, files | others))

    return make


@pytest.fixture
def marked(grade):
    from autograder.engine.lab.catalog import load_lab

    return lambda spec, source: grade({f"{load_lab(spec).name}.py": source.encode()}, lab=spec)


@pytest.fixture(scope="session")
def read_once():
    """The kit does not change under these tests, some of which grade a dozen classes."""
    from autograder.course.folder import digests
    from autograder.engine.lab.catalog import outline
    from autograder.packaging.starter import stub_source

    stub_of = functools.cache(lambda spec: stub_source(outline(spec)))
    return {
        "autograder.course.folder.digests._package": functools.cache(digests._package),
        "autograder.course.folder.digests.version": functools.cache(digests.version),
        "autograder.course.run.copies.stub_source": lambda lab: stub_of(lab.spec),
    }


@pytest.fixture
def in_this_process(monkeypatch, launcher, read_once):
    for name, function in read_once.items():
        monkeypatch.setattr(name, function)
    monkeypatch.setattr(
        "autograder.course.run.students.in_parallel", lambda do, jobs, n: map(do, jobs)
    )
    monkeypatch.setattr("autograder.course.run.jobs.process_launcher", lambda: launcher)


@pytest.fixture(scope="session", autouse=True)
def one_launcher_for_every_build(launcher):
    with pytest.MonkeyPatch.context() as patch:
        shared = contextlib.nullcontext(launcher)
        patch.setattr("autograder.packaging.verification.Launcher", lambda: shared)
        patch.setattr("autograder.packaging.zips.process_launcher", lambda: launcher)
        yield


@pytest.fixture(scope="session", autouse=True)
def templates_compiled_once(tmp_path_factory):
    cache = jinja2.FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))
    flask.Flask.jinja_options = {"bytecode_cache": cache}


@pytest.fixture
def newton_lab(in_this_process, monkeypatch, tmp_path):
    """Run a command from `tmp_path`, without the seconds that a new process takes."""
    from click.testing import CliRunner

    from autograder.cli import main

    def run(*arguments, fails=False):
        takes_settings = arguments[0] in ("grade", "dist", "rubric", "audit")
        defaults = ["--config", os.devnull] * (takes_settings and "--config" not in arguments)
        words = [str(each) for each in (*arguments, *defaults)]
        done = CliRunner().invoke(main, words, catch_exceptions=False)
        assert bool(done.exit_code) == fails, done.output
        return done.output

    monkeypatch.chdir(tmp_path)
    return run


@pytest.fixture
def classroom(monkeypatch, in_this_process, tmp_path):
    """Grade a zip of files, each of which says what it is `worth`. All but the checks is real."""
    from support import read_grades, write_files, zipped

    from autograder.course.folder.request import Request
    from autograder.course.run.grade_class import grade_class
    from autograder.engine.grading import Graded, Grader
    from autograder.engine.intake.text import decode
    from autograder.engine.result import CheckResult, ProblemResult, Result, Status

    def grade(self, intake):
        points = float(intake.program.cells[0][1].split()[-1]) if intake.program else 0
        problem = ProblemResult(1, "", 50, [CheckResult("1.1", "", "", 1, True, points)])
        status = Status.GRADED if intake.program else Status.NO_CODE
        return Graded(Result("lab12", "", [problem], status), program=intake.program)

    def run(files, export=None, adjustments=None, folder=tmp_path, **options):
        write_files(folder, {"class.zip": zipped(files)})
        if export:
            options["gradebook"] = write_files(folder, {"gradebook": export}) / "gradebook"
        if adjustments:
            files = adjustments if isinstance(adjustments, dict) else {"adjustments": adjustments}
            options["adjustments"] = tuple(write_files(folder, files) / name for name in files)
        out = folder / "out"
        outcome = grade_class(Request(folder / "class.zip", out, **options))
        return SimpleNamespace(
            out=out,
            remarks="\n".join([*outcome.remarks, *outcome.warnings]),
            outcome=outcome,
            grades=read_grades(out),
            upload=export and decode((out / "gradebook.csv").read_bytes())[0].splitlines(),
        )

    monkeypatch.setattr(Grader, "grade", grade)
    return run
