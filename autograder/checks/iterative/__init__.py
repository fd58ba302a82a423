"""The checks of an iterative method. `verdicts.py` has what they conclude.

Its iterates are read in one of two ways: from where it evaluates the functions that it is given
(`traced.py`), or by limiting `maxiter` (`limited.py`), which needs no such function.
"""
