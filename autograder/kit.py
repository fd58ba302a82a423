"""Where the kit's own files lie: in the checkout, or inside the package once installed."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
ASSIGNMENT = ROOT / "assignment"
SOLUTIONS = ROOT / "solutions"
DATA = ROOT / "data"
REQUIREMENTS = ROOT / "requirements"
SETTINGS = ROOT / "settings.toml"
DEFAULT_LAB = "lab12"
