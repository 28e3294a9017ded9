"""After the planning: checking a saved plan against the yard, and the list that is left."""
