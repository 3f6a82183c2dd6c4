"""Everything that computes. Never imports Qt. Internal: see docs/development.md."""

VERSION = "0.1.0"
