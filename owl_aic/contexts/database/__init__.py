"""A SQLite database as a context."""
