"""Newton Lab's grader. Workers import this package, so this file imports nothing."""
