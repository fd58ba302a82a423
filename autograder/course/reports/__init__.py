"""What the instructor reads of a class, and the marked-up files that go back."""

from pathlib import Path

TEMPLATES = Path(__file__).parent / "templates"
