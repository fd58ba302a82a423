"""A whole class, from its download to its gradebook. `run/grade_class.py` is the way in."""
