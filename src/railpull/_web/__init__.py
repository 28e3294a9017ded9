"""The dispatcher's page and its JSON API. Only the routes under /api/yards store anything."""
