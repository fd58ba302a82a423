"""The ways in for one submission: check.py, the notebook, Gradescope and Otter."""
