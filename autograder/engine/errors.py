"""The error for input that the instructor can correct."""


class UsageError(Exception):
    """Bad input. The message names the cause and is shown without a traceback."""
