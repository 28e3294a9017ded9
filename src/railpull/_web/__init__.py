"""The dispatcher's page and its JSON API. Only the routes in `yards` store anything."""
