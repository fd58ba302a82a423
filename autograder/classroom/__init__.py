"""Grades a whole class into a folder: in parallel, resumably, and with a gradebook."""
