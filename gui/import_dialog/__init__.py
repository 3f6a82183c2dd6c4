"""The dialog that previews a parts table, and asks what it leaves open."""
