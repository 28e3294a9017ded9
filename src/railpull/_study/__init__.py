"""The studies: their experiments, their workers and their report."""
