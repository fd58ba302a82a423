"""Digests of whatever a stored result depends on, so that only what has changed is done again."""

import hashlib
import os
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version
from importlib.util import find_spec

from autograder.engine import kit
from autograder.engine.intake.answers import answer_to
from autograder.engine.intake.program import Intake
from autograder.engine.lab.catalog import outline
from autograder.engine.settings import Course, Settings


def digest(*values: object) -> str:
    return hashlib.sha256(ascii(values).encode()).hexdigest()


def work_digest(intake: Intake, questions: Sequence[str]) -> str:
    """Adjustments are stored with it, so it must stay as it is: cells count without text cells."""
    if not (program := intake.program):
        return digest(intake.note)
    if program.is_notebook:
        numbered = enumerate(program.cells, 1)
        cells = [(re.sub(r"\d+$", str(number), name), text) for number, (name, text) in numbered]
        program = replace(program, cells=cells)
    answers = [answer_to(name, questions, program.answers) for name in questions]
    return digest(program, answers) if any(answers) else digest(program)


def fingerprint(grader: str, intake: Intake, work: str) -> str:
    """With what neither `work` nor the intake's repr shows: code in text cells, and all prose."""
    program = intake.program
    return digest(grader, intake, work, program and (program.text_cells, program.answers))


def grader_digest(lab: str, settings: Settings) -> str:
    """Changes whenever the checks, the libraries or the settings that they use do."""
    name = outline(lab).name
    own = replace(settings.of(name), due="", by_hand=[])
    used = replace(
        settings,
        late=None,
        course=Course(),
        labs={name: own},
        points={name: settings.points.get(name, [])},
        weights={name: settings.weights.get(name, {})},
    )
    return digest(used, [_installation(each) for each in settings.extra_packages], kit_digest(lab))


def kit_digest(spec: str) -> str:
    lab = outline(spec)
    libraries = [version(name) for name in ("numpy", "scipy", "matplotlib")]
    own = [each.shipped(lab.helpers, with_secrets=True) for each in lab.layouts]
    sources = hashlib.sha256(b"".join(content for files in own for content in files.values()))
    return digest(
        lab.name, lab.title, libraries, sys.version, _package(), sources.hexdigest(), lab.solution
    )


def _package() -> str:
    paths = sorted([*kit.PACKAGE.rglob("*.py"), *kit.PACKAGE.rglob("*.html")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def _installation(module: str) -> tuple[str | None, float] | None:
    if not (spec := find_spec(module)):
        return None
    return spec.origin, os.path.getmtime(spec.origin) if spec.origin and spec.has_location else 0
