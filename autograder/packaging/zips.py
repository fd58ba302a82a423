"""The three zips."""

import re
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

from autograder.engine import kit
from autograder.engine.diagnosis.solution import PUBLISHED as LEARNT
from autograder.engine.diagnosis.solution import Solution
from autograder.engine.feedback.gradescope import results_json
from autograder.engine.grading import mark_grader_fault
from autograder.engine.lab.catalog import PUBLISHED, load_lab, published_json
from autograder.engine.lab.definitions import Lab
from autograder.engine.lab.rubric import blank_result, kept_problems, public_part
from autograder.engine.sandbox.pool import process_launcher
from autograder.engine.settings import Settings
from autograder.engine.writing import replacing
from autograder.packaging.handout import figures, handout_pdf, handout_source
from autograder.packaging.notebook import starter_notebook
from autograder.packaging.otter import generated_by_otter
from autograder.packaging.starter import starter_script, stub_source
from autograder.packaging.verification import (
    easy_checks,
    gaps_in_the_handout,
    verify,
    verify_unpacked,
)

Files = dict[str, bytes]
TEMPLATES = Path(__file__).parent / "files"
PACKAGES = ("numpy", "scipy", "matplotlib", "py-landlock", "pyseccomp")
#: The layers that grade one submission, which every zip holds. They need only `PACKAGES`.
SHIPPED_LAYERS = ("engine", "checks", "author", "labs/common", "entry", "released")
#: What the student's report needs. The zip carries them, so that students need not install them.
CARRIED_LIBRARIES = ("jinja2", "markupsafe")
EXECUTABLES = ("setup.sh", "run_autograder")


def build_all(spec: str, settings: Settings, out: Path) -> Iterator[str]:
    """Yield a line on each zip."""
    lab = load_lab(spec)
    verify(lab, settings)
    has_pdf_tools = bool(find_spec("pypandoc") and find_spec("typst"))
    student = student_files(lab, settings, pdf=has_pdf_tools)
    hosted = gradescope_files(lab, settings)
    if not lab.is_built_in:
        with tempfile.TemporaryDirectory() as folder:
            write_files(Path(folder, "student"), student)
            write_files(Path(folder, "hosted"), hosted)
            verify_unpacked(lab, Path(folder, "student"), Path(folder, "hosted"))
    yield from gaps_in_the_handout(lab, settings)
    if not lab.is_built_in:
        yield from easy_checks(lab, settings)
    yield _write_zip(out / f"{lab.name}-student.zip", student)
    if not has_pdf_tools:
        yield "  Its handout is Markdown. For a PDF, install Newton Lab with its [pdf] extra."
    yield _write_zip(out / f"{lab.name}-gradescope.zip", hosted)
    otter_zip = out / f"{lab.name}-otter.zip"
    otter_zip.unlink(missing_ok=True)
    if find_spec("otter"):
        yield _write_zip(otter_zip, otter_files(lab, settings))
    else:
        yield f"Did not write {otter_zip}: install Newton Lab with its [otter] extra."
    if settings.seed == Settings().seed:
        yield (
            f"Warning: the seed is still {settings.seed}, the published default, so anyone with "
            "Newton Lab can work out whatever your hidden checks draw at random. If they draw any, "
            "put a number of your own under `seed` in settings.toml, and build again."
        )


def student_files(lab: Lab, settings: Settings, *, pdf: bool) -> Files:
    public_lab, public_settings = public_part(lab, settings)
    learnt = Solution(public_lab, public_settings, process_launcher())
    with learnt.session:
        public_lab = replace(public_lab, answers={**lab.answers, LEARNT: learnt.published()})
    files = _checker(lab, public_settings, with_secrets=False)
    for layout in lab.layouts:
        name = f"checker/autograder/{layout.in_a_zip}/{PUBLISHED}"
        files[name] = published_json(public_lab).encode()
    files |= {name: (kit.ASSIGNMENT / name).read_bytes() for name in ("check.py", "test_public.py")}
    stub, handout = stub_source(lab, settings), handout_source(lab, settings)
    script = starter_script(lab, settings)
    files |= {
        f"{lab.name}.py": (
            script if pdf else script.replace(f"{lab.name}.pdf", f"{lab.name}.md")
        ).encode(),
        **lab.files,
        **_carried_libraries(),
    }
    files[f"{lab.name}.ipynb"] = starter_notebook(lab, settings, stub).encode()
    if pdf:
        return files | {f"{lab.name}.pdf": handout_pdf(handout, figures(lab, handout))}
    return files | figures(lab, handout) | {f"{lab.name}.md": handout.encode()}


def _carried_libraries() -> Files:
    """Their Python files and their licences."""
    return {
        f"checker/libraries/{name}/{path.name}": path.read_binary()
        for name in CARRIED_LIBRARIES
        for path in metadata.files(name) or []
        if path.suffix == ".py" or path.name.startswith("LICENSE")
    }


def gradescope_files(lab: Lab, settings: Settings) -> Files:
    failed = blank_result(lab, settings)
    mark_grader_fault(failed, "")
    return {
        **_checker(lab, settings),
        **{name: (TEMPLATES / name).read_text(encoding="utf-8").encode() for name in EXECUTABLES},
        "install_python.py": (TEMPLATES / "install_python.py").read_bytes(),
        "requirements.txt": _requirements(settings),
        "requirements.lock": kit.LOCK.read_bytes(),
        "failed.json": results_json(failed, settings).encode(),
    }


def otter_files(lab: Lab, settings: Settings) -> Files:
    parts = _checker(lab, settings), _requirements(settings), len(kept_problems(lab, settings))
    return generated_by_otter(*parts, shows_hidden=settings.shows_hidden)


def _checker(lab: Lab, settings: Settings, *, with_secrets: bool = True) -> Files:
    found = (path for layer in SHIPPED_LAYERS for path in (kit.PACKAGE / layer).rglob("*"))
    paths = [kit.PACKAGE / "__init__.py", kit.PACKAGE / "labs" / "__init__.py"]
    paths += sorted(path for path in found if path.suffix in (".py", ".html"))
    files = {path.relative_to(kit.PACKAGE).as_posix(): path.read_bytes() for path in paths}
    files = {name: each for name, each in files.items() if with_secrets or "/hidden/" not in name}
    for layout in lab.layouts:
        files |= layout.shipped(lab.helpers, with_secrets=with_secrets)
    own = lab.layout
    # The checks read the functions' headings from it.
    folder = "bundled/assignment" if lab.is_built_in else own.in_a_zip
    files[f"{folder}/{lab.name}.py"] = stub_source(lab).encode()
    if with_secrets:
        files |= {
            f"bundled/solutions/{each.name}.py": each.solution.read_bytes()
            for each in lab.layouts
            if each.is_built_in
        }
    files[f"bundled/{kit.SETTINGS_SNAPSHOT.name}"] = settings.to_json().encode()
    return {f"checker/autograder/{name}": content for name, content in files.items()}


def _requirements(settings: Settings) -> bytes:
    lock = kit.LOCK.read_text(encoding="utf-8").splitlines()
    pins = [line for line in lock if re.split("==", line)[0] in PACKAGES]
    return "\n".join([*pins, *settings.extra_packages, ""]).encode()


def write_files(folder: Path, files: Files) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _write_zip(path: Path, files: Files) -> str:
    with replacing(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name, date_time=(2026, 1, 1, 0, 0, 0))
            member.create_system = 3  # Unix, so that the mode below counts.
            member.external_attr = (0o100755 if name in EXECUTABLES else 0o100644) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return f"Wrote {path}"
