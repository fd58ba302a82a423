"""The marking page, served on this machine alone."""
