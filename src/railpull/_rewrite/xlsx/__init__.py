"""Edits an xlsx file in its XML, since libraries that load and save one lose some of it."""
