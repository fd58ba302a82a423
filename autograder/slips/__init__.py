"""Finds a slip by trying small edits of the student's own code. It knows no lab."""
