"""Measures the grader: on correct styles, known mistakes and mutants of the solution."""
