"""A small vocabulary, states over it, and a naive evaluator of the model's bodies."""

import operator
from collections import defaultdict

from owl_aic.language import ContextNames, Vocabulary, parse_rules, prepare_query, resolve
from owl_aic.model.facts import Relation, as_fact
from owl_aic.model.rules import UNBOUND, Atom, Count, Filter, Not, Query
from owl_aic.model.signature import Signature
from owl_aic.model.terms import DIFFERENT_FROM, RDFS, SAME_AS, THING, XSD, is_variable, literal
from owl_aic.model.values import Spellings

EX = "http://example.org/"
HEADER = f"PREFIX : <{EX}>\n"


def ex(name):
    return f"<{EX}{name}>"


def typed(text, datatype="integer"):
    return literal(str(text), XSD + datatype)


def vocabulary(**changes):
    classes = {*map(ex, ["B", "C", "Person", "class", "Twice"]), "<http://other.org/Twice>"}
    objects = set(map(ex, ["p", "q", "knows", "count", "cost", "inverse"]))
    data = set(map(ex, ["age", "name"]))
    signature = Signature(
        classes=classes,
        object_properties=objects,
        data_properties=data,
        individuals=set(map(ex, ["a", "b", "c"])),
        declared=classes | objects | data,
    )
    fields = {
        "signature": signature,
        "prefixes": {"ex": EX},
        "labels": lambda: {"human being": [ex("Person")], "it's": [ex("a")], "either": [ex("B"), ex("C")]},
        "pick": Spellings([typed("07", "int")]).pick,
        "schema": lambda: [(ex("B"), f"<{RDFS}subClassOf>", ex("C"))],
        "operations": {"notify": (1, 2), "log": (1, None), "add": (1, 1)},
    }
    return Vocabulary(**fields | changes)


def system(**changes):
    database = ContextNames({"row": [3], "flag": [0], "view": [1], "odd name": [1]}, {"purge": (1, 1)}, "view".__ne__)
    return vocabulary(contexts={"db": database, "lp": ContextNames(None, {}, lambda name: True)}, **changes)


def resolved(text, names=None, header=HEADER, **options):
    return resolve(parse_rules(header + text), names or vocabulary(), **options)


def body_of(text, names=None, header=HEADER):
    return resolved(f"rule r {text} .", names, header).rules[0].body


class State:
    """Beliefs in which T believes what A asserts, and more."""

    def __init__(self, asserted=(), entailed=()):
        self.tables = defaultdict(set)
        self.asked = set()
        for context, triples in (("A", asserted), ("T", [*asserted, *entailed])):
            for relation, row in (as_fact(triple, context) for triple in triples):
                self.tables[relation] |= {row, row[::-1]} if relation.name in (SAME_AS, DIFFERENT_FROM) else {row}

    def rows(self, relation):
        self.asked.add(relation)
        return self.tables.get(relation, set())

    def relations(self, context):
        hidden = (DIFFERENT_FROM, "<urn:owl-aic:class:") if context == "T" else ()
        return [r for r in self.tables if r.context == context and not r.name.startswith(hidden)]


def random_state(rng, definitions=()):
    people = [ex("a"), ex("b"), ex("c"), "_:n1", "_:n2"]
    state = State()
    for context in "AT":
        for name in (ex("B"), ex("C"), *(definition.name for definition in definitions if context == "T")):
            state.tables[Relation(context, name, 1)] = {(x,) for x in people if rng.random() < 0.6}
        for name, values in (("p", people), ("q", people), ("age", [typed("07", "int"), typed(8), '"old"'])):
            pairs = {(x, y) for x in people for y in values if rng.random() < 0.35}
            state.tables[Relation(context, ex(name), 2)] = pairs
    group = {x: rng.randrange(5) for x in people}
    state.tables[Relation("T", SAME_AS, 2)] = {(x, y) for x in people for y in people if group[x] == group[y]}
    state.tables[Relation("T", THING, 1)] = {(x,) for x in people}
    return state


COMPARE = {"<": "lt", "<=": "le", "=": "eq", "!=": "ne", ">=": "ge", ">": "gt"}


def solutions(body, state, given):
    found = [given]
    for part in body:
        if isinstance(part, Atom | Query):
            atom = isinstance(part, Atom)
            args, rows = (part.args, state.rows(part.relation)) if atom else (part.variables, part.solve(state))
            found = [new for old in found for row in rows if (new := _unify(args, row, old)) is not None]
    return [values for values in found if all(_holds(part, state, values) for part in body)]


def _unify(args, row, values):
    values = dict(values)
    matches = ((values.setdefault(a, term) if is_variable(a) else a) == term for a, term in zip(args, row, strict=True))
    return values if all(matches) else None


def _holds(part, state, values):
    if isinstance(part, Not):
        return not solutions(part.body, state, values)
    if isinstance(part, Filter):
        return part.test(*(values[name] for name in part.variables))
    if isinstance(part, Count):
        names = {inner[part.variable] for inner in solutions(part.body, state, values)}
        groups = {frozenset({name, *(y for x, y in state.rows(part.same) if x == name)}) for name in names}
        return getattr(operator, COMPARE[part.comparison])(len(groups), part.bound)
    return True


def violations(rule, state):
    return {tuple(values[name] for name in rule.variables) for values in solutions(rule.body, state, {})}


def answers(prepared, state):
    return {tuple(term or UNBOUND for term in row) for row in prepared.run(state).rows}


def ask(query, state):
    return prepare_query(HEADER + query, vocabulary()).run(state)
