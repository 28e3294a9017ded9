"""Plans, parkings and yards as JSON: writing them, and reading saved work again."""
