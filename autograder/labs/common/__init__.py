"""What several labs share."""

from autograder import kit

__path__.append(str(kit.PACKAGE / "released" / "common"))
