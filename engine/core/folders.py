"""Where the files that come with the program are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ASSETS = ROOT / "assets"
EXAMPLES = ROOT / "projects"
MANUAL = ROOT / "docs"
