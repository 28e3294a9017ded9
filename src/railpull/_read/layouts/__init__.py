"""The ways in which lists are laid out. Each module turns one into a table with a row a car."""
