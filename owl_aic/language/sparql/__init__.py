"""SPARQL: reading it, turning it into atoms and back, and running it on pyoxigraph."""
