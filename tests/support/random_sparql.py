"""Seeded random SPARQL patterns over the classes B and C and two properties."""

VARIABLES = ["?x", "?x", "?y", "?z"]


def random_pattern(rng, properties, depth=2):
    parts = [_element(rng, properties, depth) for _ in range(rng.randint(1, 3 if depth == 2 else 2))]
    return "{ " + " ".join(parts) + " }"


def _triple(rng, properties):
    subject, value = rng.choice(VARIABLES), rng.choice(VARIABLES)
    path = f":{rng.choice(properties)}{rng.choice(['', '', '', '', '+'])}"
    triple = f"{subject} a :{rng.choice('BC')} ." if rng.random() < 0.45 else f"{subject} {path} {value} ."
    if rng.random() < 0.1:
        triple = rng.choice([f"{subject} ?property {value} .", f"{subject} a ?class ."])
    return f"GRAPH aic:asserted {{ {triple} }}" if rng.random() < 0.4 else triple


def _element(rng, properties, depth):
    if not depth or rng.random() < 0.35:
        return _triple(rng, properties)
    one, other = (random_pattern(rng, properties, depth - 1) for _ in range(2))
    key, fresh = rng.choice(VARIABLES), f"?n{rng.randrange(10**9)}"
    return rng.choice(
        [
            f"{one} UNION {other}",
            f"{one} UNION {other}",
            f"OPTIONAL {one}",
            f"OPTIONAL {one} FILTER(!BOUND({key}))",
            f"MINUS {one}",
            f"FILTER NOT EXISTS {one}",
            f"FILTER(EXISTS {one} || BOUND({key}))",
            f"BIND(EXISTS {one} AS {fresh})",
            f"{{ SELECT {key} {one} }}",
            f"{{ SELECT {key} (COUNT(*) AS {fresh}) {one} GROUP BY {key} }}",
            f"{{ SELECT {key} {one} GROUP BY {key} HAVING(COUNT(*) > 1) }}",
            f"{{ SELECT (COUNT(*) AS {fresh}) {one} }}",
            f"{{ SELECT DISTINCT {key} {one} ORDER BY {key} LIMIT 1 }}",
        ]
    )
