"""What the checks of Problem 5 share."""
