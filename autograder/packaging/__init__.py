"""Builds what is handed out and uploaded: the stub, the handout and the zips."""
