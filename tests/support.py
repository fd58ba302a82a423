"""What several test files need."""

import csv
import functools
import io
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.util import cache_from_source
from pathlib import Path
from types import MappingProxyType

import pytest
from hypothesis import settings
from nbformat import v4

from autograder.engine import kit
from autograder.engine.lab.catalog import load_lab
from autograder.engine.settings import Limits, Settings, Slips
from autograder.packaging import zips
from autograder.packaging.derived import solution_source

SOLUTION = solution_source("lab12")
EXAMPLES = kit.DATA / "examples" / "lab12"
RELEASE_1 = kit.ROOT / "tests" / "released" / "release_1"
FAULTY = (kit.ROOT / "tests" / "samples" / "faulty_dfp_and_an_inverse.py").read_text()
IMPATIENT = Settings(limits=Limits(call_seconds=1.5))
NO_SEARCH = Settings(slips=Slips(search=False))
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}
#: For a pytest that a test starts. Loading ours would take as long as its run.
NO_PLUGINS = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
seeded = settings(derandomize=True, max_examples=60, deadline=None, database=None)


def with_function(name, body, source=SOLUTION):
    """The source, with this function defined again; `real` is the one that it replaces."""
    lines = "".join(f"    {line}\n" for line in body.splitlines())
    return f"{source}\nreal = {name}\ndef {name}(*args, **kwargs):\n{lines}"


def unwritten(*names, source=SOLUTION):
    """The source, with these functions as a student who has not begun them has them."""
    for name in names:
        stub = f"def {name}(*args, **kwargs):\n    raise NotImplementedError\n\n"
        source = re.sub(rf"(?ms)^def {name}\(.*?(?=^def )", stub, source)
    return source


def edited(*changes, source=SOLUTION):
    """The source after each change: old text, new text, and so on."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in source, old
        source = source.replace(old, new, 1)
    return source


def line_of(source, text):
    return source[: source.index(text)].count("\n") + 1


def notebook(*cells):
    cells = [v4.new_markdown_cell("# Lab"), *map(v4.new_code_cell, cells)]
    return v4.writes(v4.new_notebook(cells=cells)).encode()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def write_files(folder, files):
    zips.write_files(folder, {n: d.encode() if isinstance(d, str) else d for n, d in files.items()})
    return folder


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_grades(out):
    return {row["student"]: row for row in read_csv(out / "grades.csv")}


def saved(table, encoding="utf-8", delimiter=",", ending="\r\n", mark="."):
    text = io.StringIO()
    cells = [[cell.replace(".", mark) for cell in line] for line in table]
    csv.writer(text, delimiter=delimiter, lineterminator=ending).writerows(cells)
    return text.getvalue().encode(encoding)


def worth(points):
    """A submission to which the `classroom` fixture gives these points."""
    return f"def newton(): return {points}\n"


def command(*arguments, config=os.devnull):
    """Under the default settings, whatever the instructor has put in settings.toml."""
    return [sys.executable, "-m", "autograder", *map(str, [*arguments, "--config", config])]


def unavailable(reason):
    """Skip on a machine that lacks something; but CI must run every test."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def run(arguments, **options):
    return subprocess.run(arguments, capture_output=True, text=True, timeout=280, **options)


def scores(result):
    return [problem.points for problem in result.problems]


def failures(result):
    return [check for check in result.checks if not check.passed]


def run_on_gradescope(archive, root, files, **variables):
    unzip(archive, root / "source")
    write_files(root / "submission", files)
    shutil.copy(root / "source" / "run_autograder", root)
    done = run(["bash", root / "run_autograder"], cwd=root, env=ENVIRONMENT | variables)
    return json.loads((root / "results" / "results.json").read_text()), done


def otter_run(archive, folder, name, source, **variables):
    """By Otter's own command, which has neither this folder nor the zip's on its path."""
    write_files(folder, {name: source})
    arguments = ["otter", "run", "-a", archive, "-o", folder, folder / name]
    done = run(arguments, env=ENVIRONMENT | variables)
    assert done.returncode == 0, done.stderr
    return done


def run_on_otter(archive, folder, name, source):
    """Otter's own code reads our test files and sums them, but in this process and no kernel."""
    from otter.run.run_autograder.autograder_config import AutograderConfig
    from otter.test_files import ExceptionTestFile, GradingResults

    unzip(archive, folder / "source")
    write_files(folder, {f"submission/{name}": source, "submission_metadata.json": "{}"})
    assert run([sys.executable, folder / "source/files/checker/set_aside.py"]).returncode == 0
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder / "submission")
        patch.setenv("NEWTON_LAB_GRADED", "")
        files = [ExceptionTestFile.from_file(str(p)) for p in sorted(folder.glob("source/tests/*"))]
        for file in files:
            file.run({})
    config = AutograderConfig(json.loads((folder / "source/otter_config.json").read_text()))
    tests = GradingResults(files).to_gradescope_dict(config)["tests"]
    return {test["name"].partition(":")[0]: test for test in tests}


def unzip(archive, folder):
    zipfile.ZipFile(archive).extractall(folder)
    return with_bytecode(folder)


def with_bytecode(folder):
    """Saves compiling each copy of the kit. Python checks that it fits the source."""
    for package in folder.glob("**/autograder"):
        for source in package.rglob("*.py"):
            ours = Path(cache_from_source(kit.PACKAGE / source.relative_to(package)))
            if ours.exists():
                (source.parent / "__pycache__").mkdir(exist_ok=True)
                shutil.copyfile(ours, cache_from_source(source))
    return folder


@functools.cache
def student_files(lab="lab12"):
    return MappingProxyType(zips.student_files(load_lab(lab), Settings(), pdf=False))


def student_folder(folder, lab="lab12"):
    return with_bytecode(write_files(folder, student_files(lab)))
