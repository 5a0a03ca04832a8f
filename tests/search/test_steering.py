"""Waivers, kept facts, values and trust, against a brute-force reading of the definitions."""

import random

import pytest

import owl_aic
from owl_aic.search import conflicts
from tests.support.brute_force import ASK, BruteForce, Decided, Entry, TooManyStatesError, normal, written
from tests.support.cases import HEADER, change, repairs, violations
from tests.support.random_cases import random_case


def asking(rule, rng):
    """The rule with one more option, which asks for an individual."""
    subject = rule.body[0][2][1]
    step = ("add", (rng.choice("rs"), subject, ASK))
    negated = [("-", "T", (step[1][0], subject, "?any"))]
    return rule._replace(body=rule.body + negated, head=[*rule.head[:2], ([step], None)])


def decide(case, rng):
    """Decisions about what the input violates, some of them with bindings left out."""
    plain = BruteForce(case)
    rules = {rule.name: rule for rule in case.rules}
    names = sorted({term for fact in case.facts for term in fact[1:] if not term.isdigit()})
    waivers, values = [], []
    for violation in plain.state(plain.input)[0]:
        name, *terms = violation.split()
        variables = sorted({arg for each in rules[name].body if each[0] == "+" for arg in each[2][1:]})
        bindings = {v: term for v, term in zip(variables, terms, strict=True) if rng.random() < 0.8}
        if rng.random() < 0.25:
            waivers.append(Entry(name, bindings))
        if any(ASK in atom for steps, _ in rules[name].head for _, atom in steps):
            values += [Entry(name, bindings, rng.choice(names)) for _ in range(rng.choice([0, 1, 1, 2]))]
    return Decided(waivers, values, [normal(fact) for fact in case.facts if rng.random() < 0.15])


def steered_case(seed):
    """The first case of a seed's series that has something to repair and that brute force can finish."""
    for attempt in range(200):
        rng = random.Random(f"{seed} {attempt}")
        case = random_case(1000 * attempt + seed, islands=1 + seed % 2)
        case = case._replace(rules=[asking(rule, rng) if rng.random() < 0.4 else rule for rule in case.rules])
        reference = BruteForce(case, most_states=40, decided=decide(case, rng))
        try:
            if len(reference.repairs("grounded")) > (seed % 4 > 0):
                return case, reference, [fact for fact in case.facts if rng.random() < 0.6]
        except TooManyStatesError:
            continue
    raise AssertionError("the generator makes no case with a choice")


def term(name):
    return name if name.isdigit() else f":{name}"


def decisions_text(case, decided):
    lines = ["version = 1"]
    for kind, entries in (("waiver", decided.waivers), ("value", decided.values)):
        for entry in entries:
            bindings = ", ".join(f'{name[1:]} = "{term(value)}"' for name, value in entry.bindings.items())
            lines += [f"[[{kind}]]", f'rule = "{entry.rule}"', f"bindings = {{ {bindings} }}"]
            lines += [f'value = "{term(entry.value)}"'] if entry.value else []
    for fact in decided.kept:
        statement = case._replace(facts=[fact]).turtle.splitlines()[-1]
        lines += ["[[keep]]", f'fact = "{statement.removesuffix(" .")}"']
    return "\n".join(lines)


@pytest.mark.parametrize("seed", range(24))
def test_decisions_and_trust_agree_with_brute_force(seed, files, tmp_path, monkeypatch):
    case, reference, trusted = steered_case(seed)
    paths = files(case.turtle, case.text)
    decisions, trust = tmp_path / "decisions.toml", tmp_path / "trusted.ttl"
    decisions.write_text(decisions_text(case, reference.decided))
    trust.write_text(HEADER + case._replace(facts=trusted).turtle)
    lost = {"-" + written(normal(fact)) for fact in trusted}

    def weight(net_change, cost):
        return len(lost.intersection(net_change.split())), cost

    leaves = [leaf for leaf in reference.leaves() if reference.grounded(leaf)]
    least = min(weight(reference.change(reference.after(leaf)), len(leaf)) for leaf in leaves)

    def compare(**options):
        plan = owl_aic.repair(*paths, decisions=decisions, trust=trust, **options)
        assert repairs(plan) == reference.repairs("grounded")
        assert weight(change(plan.best), plan.best.cost) == least

    assert violations(owl_aic.check(*paths, decisions=decisions)) == reference.state(reference.input)[0]
    compare()
    compare(direct=True)
    monkeypatch.setattr(conflicts, "_FEW_ACTIONS", -1)  # clingo, even for the smallest
    monkeypatch.setattr(conflicts, "MOST_LISTED", 1)  # and the best is found by minimising, not by listing
    compare()
