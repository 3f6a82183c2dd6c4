"""The block diagram: its drawing, its gestures and its commands."""
