"""A small school with faults of four shapes, for each view of a review."""

LABEL = "</script><img src=x onerror=alert(1)> \"q\" & 'a' $x$ \x1b[31m\u202e"
SHOWN = "</script><img src=x onerror=alert(1)> \"q\" & 'a' $x$ \\u001B[31m\\u202E"
DATA = f"""
:Student a owl:Class . :mail a owl:DatatypeProperty . :Cat owl:disjointWith :Dog .
:v1 :takes :logic ; rdfs:label '''{LABEL}''' .
:v2 :takes :logic, :art .
:v3 :takes :art .
:t1 a :Teacher . :t2 a :Teacher .
:t3 a :Teacher ; :mail "t3@example.org" .
:old1 a :Old . :old2 a :Old .
"""
RULES = """
rule enrolled "{x} takes {c}, and is no student"
    takes(?x, ?c), not Student(?x) => add Student(?x) | del takes(?x, ?c) .
rule reachable  Teacher(?x), not mail(?x, ?m) => add mail(?x, ask "the address of {x}") .
rule own_mail  A:mail(?x, ?m), A:mail(?y, ?m), filter(?x != ?y) .
rule outdated  A:Old(?x) => del Old(?x) .
"""
FORCED = "-Old(old1) -Old(old2)"
