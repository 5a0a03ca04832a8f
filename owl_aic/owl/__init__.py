"""The structure of OWL 2 and SWRL, said once for files, reasoners, rules, derivation and explanations.

    vocabulary             the reserved names
    tree                   axioms and expressions as `Node`s, and what each constructor takes
    graph, kinds           triples indexed, and what they say of each property's kind
    reading, logical       one triple to one axiom; a T-Box's axioms in the normal form that reasoning uses
    from_rdf, to_rdf       a whole ontology from and to triples, with nothing lost
    polarity, gaps         what an axiom tests and concludes; the record of what could not be read or reasoned with
    scanner                the base of every hand-written reader of text
    manchester, functional expressions and axioms as text

Nothing here reads a file or knows a reasoner.
"""
