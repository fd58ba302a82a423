"""Imported as `autograder.labs.common`."""
