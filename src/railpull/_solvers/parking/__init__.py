"""Chooses the tracks for an arriving train. It sees only sizes: no cars, dates or files."""
