"""Finds each fault's line and the mark. `pipeline.py` lists the steps."""
