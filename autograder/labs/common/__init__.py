"""Test problems and checks that more than one lab uses."""
