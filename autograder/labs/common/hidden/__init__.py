"""Shared test problems and checks that students do not get."""

from autograder import kit

__path__.append(str(kit.PACKAGE / "released" / "common" / "hidden"))
