"""Explains why checks failed, and marks what can be mended. `pipeline.py` lists the steps."""
