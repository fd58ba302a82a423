"""Turns one submission into one result. `grading.py` is the way in."""
