"""What the checks of Problem 5 share: the models, the runs and the verdicts."""
