"""The public functions, and the objects that they take and return."""
