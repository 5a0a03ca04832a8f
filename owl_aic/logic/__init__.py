"""Datalog bounds on what a system believes, and rule bodies evaluated over them. Nothing here knows OWL."""
