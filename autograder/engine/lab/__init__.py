"""What a lab is, and how one is read from its files."""
