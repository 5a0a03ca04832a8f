"""SHACL shapes, read as rules about the RDF graph.

graph, shapes, paths   the triples of the shapes, and what they say
constraints            for each family of constraint, how it can be violated (`faults`) and mended (`checks`)
queries                a shape's SPARQL, made fit for a rule
checking               shapes within shapes
targets                the nodes that a shape is about
writer, rule_file      the text of the rules
audit, advice          what is not run, and what looks like a mistake
"""
