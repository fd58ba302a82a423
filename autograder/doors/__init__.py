"""Thin ways in to the same checks: for students, Gradescope and Otter."""
