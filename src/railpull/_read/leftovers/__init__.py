"""Looks at what a reading left unused, and speaks up where that contradicts the reading."""
