"""Writes a small lab that works at once, for an author to change."""

import secrets
from pathlib import Path

from autograder.engine.errors import UsageError
from autograder.engine.lab.catalog import outline
from autograder.engine.lab.layout import lab_name
from autograder.engine.writing import write

TEMPLATES = Path(__file__).parent / "files" / "new"


def new_lab(folder: Path, extends: str = "") -> list[Path]:
    name = lab_name(folder.resolve().name)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UsageError(f"{folder} is there already, so nothing was written. Choose another name.")
    base = outline(extends) if extends else None
    values = {
        "TITLE": base.title if base else name.replace("_", " ").capitalize(),
        "NAME": name,
        "BASE": base.spec if base else "",
        "NUMBER": str(len(base.problems) + 1) if base else "",
        "SEED": str(secrets.randbelow(10**9)),
    }
    templates = {
        folder / p.stem: p for p in (TEMPLATES / ("extension" if base else "lab")).iterdir()
    }
    if not (settings := folder.parent / "settings.toml").exists():
        templates[settings] = TEMPLATES / "settings.toml.txt"
    for path, template in templates.items():
        text = template.read_text(encoding="utf-8")
        for key, value in values.items():
            text = text.replace(f"@{key}@", value)
        write(path, text)
    return sorted(templates)
