"""An OWL ontology as two contexts, A and T."""
