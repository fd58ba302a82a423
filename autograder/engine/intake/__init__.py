"""Picks the file to grade from all that one student sent, and decodes it."""
