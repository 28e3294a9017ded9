"""Choosing the cars. A solver is a function from a Problem to a Solution."""
