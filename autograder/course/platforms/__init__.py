"""One module for each platform, with its download and its gradebook.

For another, write a module like `canvas.py`: `sort` for its download, and `fits` and `read` for its
gradebook. Then add it to `Platform` in `submissions.py`, and to the lists in `known.py`.
"""
