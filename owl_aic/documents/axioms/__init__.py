"""OWL's structural form, which functional syntax, OWL/XML and Manchester syntax share, and its mapping to RDF."""
