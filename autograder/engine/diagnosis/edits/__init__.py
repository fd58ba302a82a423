"""The small edits that are tried on a student's code."""
