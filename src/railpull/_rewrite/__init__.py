"""Takes the pulled cars out of the user's own yard list, and keeps the rest of the file."""
