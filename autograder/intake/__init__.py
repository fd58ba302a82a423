"""Finds each student's files in whatever was downloaded, and decodes them."""
