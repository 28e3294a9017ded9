"""The routes behind the page: one ledger for each yard, shared by all who open it."""
