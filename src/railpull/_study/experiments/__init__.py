"""The four studies. Each has `cases`, what it needs solved, and `finding`, what that shows."""
