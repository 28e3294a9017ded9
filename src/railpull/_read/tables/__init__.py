"""Cells to records: finds the headers, gives the columns their roles, and lines up the cars."""
