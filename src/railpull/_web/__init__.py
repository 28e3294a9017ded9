"""The dispatcher's page and its JSON API: a thin shell that keeps nothing between requests."""
