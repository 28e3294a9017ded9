"""Single values as people write them: car numbers, positions, dates, lengths, yes and no."""
