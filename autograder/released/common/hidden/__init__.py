"""Imported as `autograder.labs.common.hidden`."""
