"""Reads a student's source text, without running it. Every step keeps the line numbers."""
