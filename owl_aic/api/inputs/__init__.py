"""From what a caller passes to a job for the search: ontologies, systems, rules and operations."""
