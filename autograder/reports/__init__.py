"""Renders results: as text, Gradescope JSON, HTML and CSV."""
