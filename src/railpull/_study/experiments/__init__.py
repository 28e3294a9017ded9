"""The paper's four studies. Each has `cases`, to be solved, and `finding`, what they show."""
