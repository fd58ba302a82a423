"""Shared test problems and checks that students do not get."""
