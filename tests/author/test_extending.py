"""The manual's example, and those of earlier releases, which are added to a copy of the kit."""

import re
import shutil
import sys
import zipfile
from collections import defaultdict

import pytest
from support import (
    RELEASE_1,
    SOLUTION,
    command,
    edited,
    read_grades,
    run,
    run_on_gradescope,
    run_on_otter,
    scores,
    unzip,
    with_function,
    write_files,
)

from autograder.engine import kit
from autograder.engine.feedback.wording import number, public_score


def examples_in(release):
    page = (release / "extending.md").read_text()
    return dict(re.findall(r"```\w+\n(?:#|<!--) (\S+).*\n((?s:.*?))```", page))


def test_the_examples_of_the_earlier_releases_work(tmp_path):
    examples = examples_in(RELEASE_1.with_name("release_2"))
    # The first release has the same code, but for a comment, so one run tries both.
    code = [re.sub(r"# undoes.*\n", "", text) for text in examples.values()]
    assert code == list(examples_in(RELEASE_1).values())
    for folder in ("autograder", "assignment", "solutions", "data"):
        shutil.copytree(kit.ROOT / folder, tmp_path / folder)
    for file in (kit.SETTINGS, kit.LOCK):
        shutil.copy(file, tmp_path)
    write_files(tmp_path, examples)
    write_files(
        tmp_path, {"noisy.py": with_function("newton", "print(1)\nreturn real(*args, **kwargs)")}
    )
    assert "print" not in SOLUTION

    def succeeds(*arguments):
        done = run(command(*arguments), cwd=tmp_path)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    succeeds("grade", "noisy.py", "--no-reports")
    assert read_grades(tmp_path / "build" / "grades")["noisy"]["problem_1"] == "9.09"
    # It builds only if the solution earns all, and the stub none.
    assert "Warning: the seed is still 12" in succeeds("dist", "--lab", "roots")
    assert b"Problem 1 Incomplete" in zipfile.ZipFile(tmp_path / "dist/roots-student.zip").read(
        "roots.py"
    )
    write_files(tmp_path, {"quick": "[limits]\ncall_seconds = 0.5"})  # Some mutants never end.
    audit = run(command("audit", "--lab", "roots", "--jobs", 1, config="quick"), cwd=tmp_path)
    assert "Known mistakes: 1; 0 missed" in audit.stdout
    assert (audit.returncode, "MISS, unexplained: bisect:" in audit.stdout) == (1, True)


def manuals_files(lab):
    page, files = (kit.ROOT / "docs" / "extending.md").read_text(), defaultdict(str)
    for name, text in re.findall(rf"```\w+\n(?:#|<!--) ({lab}/\S+).*\n((?s:.*?))```", page):
        files[name] += text
    return files


def test_the_manuals_first_lab_builds_and_marks(tmp_path, newton_lab):
    files = manuals_files("simpson")
    solution = files["simpson/solution.py"]
    files |= {"class/right.py": solution, "class/wrong.py": solution.replace("(4 if", "(3 if")}
    write_files(tmp_path, files)
    for arguments in (["dist"], ["grade", "class"]):
        newton_lab(*arguments, "--lab", "./simpson")
    right, wrong = read_grades(tmp_path / "build" / "grades").values()
    assert right["total"] == right["max_total"]
    assert (wrong["problem_1"], wrong["problem_2"]) == ("6", "10")


def test_the_readmes_lab_marks(tmp_path, marked):
    public = re.search(r"```python\n((?s:.*?))```", (kit.ROOT / "README.md").read_text())[1]
    files = manuals_files("simpson") | {"simpson/public.py": public, "simpson/hidden.py": ""}
    spec, solution = str(write_files(tmp_path, files) / "simpson"), files["simpson/solution.py"]
    sources = (solution, solution.replace("(4 if", "(3 if"))
    assert [marked(spec, source).points for source in sources] == [10, 6]


def test_every_kind_in_the_manual_is_marked_alike_on_all_four_routes(tmp_path, newton_lab, marked):
    files = manuals_files("tour") | {"tour/handout.md": "# Tour\n"}
    files |= {"tour/data/small.txt": "1.5 2.25 7", "tour/hidden_data/other.txt": "4.125 1 9 3"}
    write_files(tmp_path, files)
    assert "passes" not in newton_lab("dist", "--lab", "./tour")
    source = edited(
        *("return Q, R", "return np.linalg.qr(A)", "A[i] -=", "A[i] +=", "True, k", "True, k + 1"),
        *("x + a", "x - a", "plt.loglog", "plt.plot", "2**d *", "2 * d *", "ddof=1", ""),
        source=files["tour/solution.py"],
    )
    result = marked(str(tmp_path / "tour"), source)
    assert scores(result) == [0, 6, 8.75, 6, 8, 6, 8.5]
    dist, work = tmp_path / "dist", {"tour.py": source}
    document, _ = run_on_gradescope(dist / "tour-gradescope.zip", tmp_path / "g", work)
    otter = run_on_otter(dist / "tour-otter.zip", tmp_path / "o", "tour.py", source)
    assert document["score"] == result.points
    assert sum(test.get("score", 0) for test in otter.values()) == pytest.approx(result.points)
    unzip(dist / "tour-student.zip", tmp_path / "s")
    said = run([sys.executable, "check.py"], cwd=write_files(tmp_path / "s", work)).stdout
    assert f"Public checks: {number(public_score(result.problems)[0])} of" in said
    assert ("a forbidden call" in said, "population" in said) == (True, False)
