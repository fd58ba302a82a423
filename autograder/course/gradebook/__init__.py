"""Puts each submission on the right student, and each grade in the right cell."""
