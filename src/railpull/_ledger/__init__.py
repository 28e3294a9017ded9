"""The ledger: one SQLite file that keeps one yard from day to day."""
