"""The database: its tables, its migrations and the way to it."""
