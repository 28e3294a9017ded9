"""Workbooks of each format, with what they show besides values: errors, formats and struck rows."""
