"""The manual's example, and those of earlier releases, which are added to a copy of the kit."""

import re
import shutil
import zipfile

from support import RELEASE_1, SOLUTION, command, read_grades, run, with_function, write_files

from autograder import kit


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
    audit = run(command("audit", "--lab", "roots", "--jobs", 1), cwd=tmp_path)
    assert "Known mistakes: 1; 0 missed" in audit.stdout
    assert (audit.returncode, "MISS, unexplained: bisect:" in audit.stdout) == (1, True)


def test_the_manuals_lab_builds_and_marks(tmp_path, newton_lab):
    page = (kit.ROOT / "docs" / "extending.md").read_text()
    files = dict(re.findall(r"```\w+\n(?:#|<!--) (\S+/\S+).*\n((?s:.*?))```", page))
    assert len(files) == 4
    (own_check,) = re.findall(
        r"```python\n(from autograder.author import Failure\n(?s:.*?))```", page
    )
    files["simpson/hidden.py"] += own_check
    solution = files["simpson/solution.py"]
    files |= {"class/right.py": solution, "class/wrong.py": solution.replace("(4 if", "(3 if")}
    write_files(tmp_path, files)
    for arguments in (["dist"], ["grade", "class"]):
        newton_lab(*arguments, "--lab", "./simpson")
    right, wrong = read_grades(tmp_path / "build" / "grades").values()
    assert right["total"] == right["max_total"]
    assert (wrong["problem_1"], wrong["problem_2"]) == ("6", "10")
