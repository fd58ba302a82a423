"""The names that earlier releases offered, and that today's code has elsewhere or does not use.

`common/` holds modules that are still imported as `autograder.labs.common.NAME`.
"""
