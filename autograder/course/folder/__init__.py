"""The grading folder, and all that is stored in it."""
