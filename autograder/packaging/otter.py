"""The zip for Otter, which must grade with our engine and never run a submission itself."""

import functools
import json
import tempfile
import zipfile
from pathlib import Path

TEMPLATES = Path(__file__).parent / "files"
#: On Gradescope and in Docker, this comes before Otter's own start.
BEFORE_OTTER = b"""import runpy, pathlib
runpy.run_path(str(pathlib.Path(__file__).resolve().parent / "files/checker/set_aside.py"))
"""
#: `otter run` uses none of a zip's scripts, and a plugin would have to be installed. But before it
#: runs anything, it unpickles this log. This one has no entries, and says: call
#: `runpy.run_path("../source/files/checker/set_aside.py")`. It replaces a student's own log.
LOG = b"crunpy\nrun_path\n(V../source/files/checker/set_aside.py\ntR"


def generated_by_otter(
    checker: dict[str, bytes], requirements: bytes, problems: int, *, shows_hidden: bool
) -> dict[str, bytes]:
    files = dict(_generated(requirements, problems, shows_hidden))
    ours = {
        **checker,
        "checker/set_aside.py": (TEMPLATES / "set_aside.py").read_bytes(),
        ".OTTER_LOG": LOG,
    }
    files["run_otter.py"] = BEFORE_OTTER + files["run_otter.py"]
    return files | {f"files/{name}": content for name, content in ours.items()}


@functools.cache
def _generated(requirements: bytes, problems: int, shows_hidden: bool) -> dict[str, bytes]:
    from otter.generate import main as generate  # An optional extra.
    from otter.utils import chdir

    test = (TEMPLATES / "otter_test.py").read_bytes()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tests").mkdir()
        for n in range(problems):
            own = test.replace(b"POSITION = 0", b"POSITION = %d" % n)
            (folder / f"tests/problem_{n + 1}.py").write_bytes(own)
        config = {"show_hidden": shows_hidden, "logo": False}
        (folder / "otter_config.json").write_text(json.dumps(config), encoding="utf-8")
        (folder / "requirements.txt").write_bytes(requirements)
        with chdir(name):
            generate(output_path="made.zip")
        with zipfile.ZipFile(folder / "made.zip") as made:
            return {name: made.read(name) for name in made.namelist()}
