"""Newton Lab's grader. `docs/architecture.md` says what is where."""

from autograder import released

released.install()
