from autograder.checks import Observation, Runner
from autograder.checks.conduct import check_none_of, check_raised
from autograder.checks.formulas import *


def check_refuses(run: Runner, seen: Observation, what: str, cause: str) -> None:
    check_raised(run, seen, "ValueError", f"for {what}", cause)


def check_no_library(seen: Observation, *groups: str) -> None:
    check_none_of(seen, seen.calls(*groups))
