"""Looks at what a reading left unused, and warns where that contradicts the reading."""
