"""The RDF graph as a context, for shapes and for the rules that come after `READ GRAPH`."""
