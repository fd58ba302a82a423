"""Runs a lab's checks on a submission, and writes down each verdict."""
