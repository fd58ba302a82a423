"""The checks that students can run."""
