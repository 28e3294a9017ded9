"""Carries out an edit in each format but xlsx, which has a folder of its own."""
