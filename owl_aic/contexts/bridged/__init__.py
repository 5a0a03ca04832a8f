"""A managed multi-context system: members joined by bridge rules."""
