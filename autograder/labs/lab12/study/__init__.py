"""What the checks of Problem 3 share: running the study, and reading its figure."""
