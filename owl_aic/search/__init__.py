"""Violations, conflicts and repairs of any multi-context system. Nothing here knows OWL, files or Java."""
