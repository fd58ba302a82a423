"""Loads a lab, by the name of one of ours or by the path of its folder."""

import functools
import json
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from autograder.engine.errors import UsageError
from autograder.engine.intake.text import source_text
from autograder.engine.lab.authors_fault import blamed_on_the_author
from autograder.engine.lab.declared import (
    Declared,
    as_published,
    constant_defaults,
    declaring,
    headings,
)
from autograder.engine.lab.definitions import THE_METHOD, Lab
from autograder.engine.lab.in_package import LABS, PackageLayout, lab_names
from autograder.engine.lab.layout import PUBLISHED, SHIPPED, Layout

__all__ = [
    "LABS",
    "PUBLISHED",
    "lab_names",
    "layout_of",
    "load_lab",
    "outline",
    "published_json",
    "shipped_lab",
]

TITLE = re.compile(r"""\A(?:---\n(?:.*\n)*?title: *["']?(.*?)["']? *$|\s*# +(.+))""", re.MULTILINE)


def layout_of(spec: str) -> Layout:
    folder = LABS / spec if spec in lab_names() else Path(spec).expanduser().resolve()
    if folder.parent == LABS and folder.name in lab_names():
        return PackageLayout(folder)
    if not (folder / "public.py").is_file():
        what = f"{folder} has no public.py" if folder.is_dir() else f"There is no lab '{spec}'"
        raise UsageError(
            f"{what}. Name the folder of a lab of your own, or one of: {', '.join(lab_names())}."
        )
    return Layout(folder)


def shipped_lab() -> Lab:
    """The lab that this zip was built for."""
    folders = [str(path.parent) for path in SHIPPED.glob("*/public.py")]
    return load_lab([*folders, *lab_names()][0])


def outline(spec: str) -> Lab:
    """The lab, perhaps without its checks, which can take far longer to import."""
    layout = layout_of(spec)
    return _outline(layout) if isinstance(layout, PackageLayout) else load_lab(spec)


def load_lab(spec: str) -> Lab:
    return _load(layout_of(spec))


def published_json(lab: Lab) -> str:
    return json.dumps({"title": lab.title, "weights": lab.weights, "answers": lab.answers})


@functools.cache
def _outline(layout: Layout) -> Lab:
    return _with_signatures(_begun(layout))


@functools.cache
def _load(layout: Layout) -> Lab:
    path = layout.folder / PUBLISHED
    published = json.loads(path.read_text(encoding="utf-8")) if path.exists() else None
    declared = Declared(_begun(layout), is_published=bool(published))
    with blamed_on_the_author(layout.folder), declaring(declared), layout.importing():
        for part in ("public", "hidden"):
            declared.is_public, declared.file = part == "public", f"{layout.folder.name}/{part}.py"
            for module, declared.file in layout.modules(part):
                declared.add_those_in(module)
            while declared.last:
                declared.last.pop(0)()
        lab = _with_signatures(declared.lab)
    _validate(lab)
    modules = {n: (layout.folder / n).read_bytes() for n in lab.helpers if n.endswith(".py")}
    lab = replace(lab, files={**lab.files, **modules, **layout.data()})
    if published:
        weights = {int(number): weight for number, weight in published["weights"].items()}
        return replace(lab, title=published["title"], weights=weights, answers=published["answers"])
    answers = as_published(layout.answers()) if isinstance(layout, PackageLayout) else {}
    weights = {p.number: sum(check.weight for check in lab.checks_of(p)) for p in lab.problems}
    return replace(
        lab, title=lab.title or lab.name, weights=weights, answers=answers | dict(lab.answers)
    )


def _begun(layout: Layout) -> Lab:
    """As it is before any of its checks is read."""
    if isinstance(layout, PackageLayout):
        lab = layout.description
    else:
        text = source_text(layout.handout.read_bytes()) if layout.handout.exists() else ""
        title = TITLE.match(text)
        lab = Lab((title[1] or title[2]).strip() if title else "", (), rules="")
    return replace(lab, name=layout.name, layouts=(layout,), hidden_files=layout.hidden_data())


def _with_signatures(lab: Lab) -> Lab:
    signatures: dict[str, tuple[list[str], dict[str, Any]]] = {}
    for name, arguments in headings(lab).items():
        if name in lab.functions:
            names = [parameter.arg for parameter in arguments.args]
            signatures[name] = names, constant_defaults(arguments)
    return replace(lab, signatures=signatures)


def _validate(lab: Lab) -> None:
    if not lab.problems:
        raise UsageError(f'{lab.spec} has no problem. Declare one: problem("Title", "function").')
    for problem in lab.problems:
        earlier: list[str] = []
        for check in lab.checks_of(problem):
            if check.needs and check.needs not in (*earlier, THE_METHOD):
                raise UsageError(f"{check.name} needs {check.needs}, which is no earlier check.")
            earlier.append(check.name)
        if not any(check.weight for check in lab.checks_of(problem)):
            raise UsageError(f"Problem {problem.number} of {lab.name} has no public checks.")
