"""Runs student code in a confined worker process, and reports what it did as plain data."""
