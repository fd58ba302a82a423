"""Where the kit's own files lie: in the checkout, or inside the package once installed."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
ASSIGNMENT = ROOT / "assignment"
SOLUTIONS = ROOT / "solutions"
DATA = ROOT / "data"
LOCK = ROOT / "requirements.lock"
SETTINGS = ROOT / "settings.toml"
#: The settings as the zips carry them, in a form that needs no library to read.
SETTINGS_SNAPSHOT = ROOT / "settings.json"
DEFAULT_LAB = "lab12"
