"""Validate and repair OWL ontologies with active integrity constraints."""
