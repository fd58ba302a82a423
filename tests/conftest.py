import os

import pytest

from autograder.sandbox.launcher import ONE_BLAS_THREAD, Launcher

os.environ.update(ONE_BLAS_THREAD)


@pytest.fixture(scope="session")
def launcher():
    with Launcher() as shared:
        yield shared


@pytest.fixture
def grade(launcher):
    """Grade source text, or a {name: bytes} of files, in this process."""
    from autograder.checks.catalog import load_lab
    from autograder.grading import Grader
    from autograder.intake.files import File
    from autograder.settings import Settings

    def run(source, only=None, settings=None, lab="lab12", **options):
        files = source if isinstance(source, dict) else {f"{lab}.py": source.encode()}
        grader = Grader(
            load_lab(lab), settings or Settings(), launcher, only_problem=only, **options
        )
        return grader.grade_files([File.of(*item) for item in files.items()]).result

    return run
