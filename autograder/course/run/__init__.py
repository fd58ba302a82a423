"""One run of `grade`. `grade_class.py` lists the steps."""
