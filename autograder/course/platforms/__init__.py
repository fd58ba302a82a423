"""One module for each platform, with its download and its gradebook.

`docs/architecture.md` lists the steps for adding one.
"""
