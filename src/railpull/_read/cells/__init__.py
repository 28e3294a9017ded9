"""Bytes to cells: text, workbooks and JSON, each within the limits."""
