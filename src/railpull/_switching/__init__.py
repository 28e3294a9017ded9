"""From blocks to the crew's moves, and the audit that every plan must pass."""
