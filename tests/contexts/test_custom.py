from typing import ClassVar

import pytest

import owl_aic
from tests.support.systems import database, repairs, rules, system, violations


class Rooms(owl_aic.Context):
    """Each guest gets one of the rooms, and no room has two."""

    predicates: ClassVar = {"guest": 1, "room": 1, "stays": 2}
    read_only = ("stays",)

    def __init__(self, *facts):
        self.stored = set(facts)
        self.operations = {"build": self.build}

    def facts(self):
        return self.stored

    def belief_sets(self, facts):
        from itertools import permutations

        guests, rooms = (sorted(f[1] for f in facts if f[0] == kind) for kind in ("guest", "room"))
        for chosen in permutations(rooms, len(guests)):
            yield {*facts, *(("stays", guest, room) for guest, room in zip(guests, chosen, strict=True))}

    def build(self, facts):
        return owl_aic.Change(add=[("room", 1 + max((f[1] for f in facts if f[0] == "room"), default=0))])

    def apply(self, add, remove):
        self.stored = (self.stored - remove) | add


def test_its_belief_sets_are_equilibria():
    hotel = system(h=Rooms(("guest", "ann"), ("room", 1), ("room", 13)))
    unlucky = "rule unlucky h:stays(?guest, 13) => del h:room(13) ."
    assert violations(hotel, unlucky) == ["unlucky ann"]
    assert violations(hotel, unlucky, satisfaction="weak") == []
    assert repairs(hotel, unlucky) == ["-h:room(13)"]


def test_an_operation_in_a_rule_is_applied():
    rooms = Rooms(("room", 4))
    owl_aic.repair(system(h=rooms), rules("rule few count ?r { h:room(?r) } < 2 => h:build() .")).best.apply()
    assert rooms.stored == {("room", 4), ("room", 5)}


def test_an_operation_in_a_bridge_sees_the_changed_facts(tmp_path):
    db = database(tmp_path, "CREATE TABLE busy (day); INSERT INTO busy VALUES ('mon')")
    hotel = system("bridge h:build() <= db:busy(?day) .", db=db, h=Rooms(("room", 1), ("room", 12)))
    assert repairs(hotel, "rule unlucky h:room(13) => del h:room(12) | del db:busy(mon) .") == [
        "-db:busy(mon)",
        "-h:room(12)",
    ]


def test_no_belief_set_is_never_ok():
    assert owl_aic.check(system(h=Rooms(("guest", "ann")))).status == "inconsistent"


def test_rules_are_checked_against_its_predicates():
    hotel = system(h=Rooms())
    with pytest.raises(owl_aic.RuleError, match="did you mean `guest`"):
        violations(hotel, "rule r h:gust(?x) .")
    with pytest.raises(owl_aic.RuleError, match="h:stays cannot be changed"):
        violations(hotel, "rule r h:stays(?x, ?y) => del h:stays(?x, ?y) .")


def test_its_mistakes_are_named():
    with pytest.raises(owl_aic.InputError, match=r"context h, facts\(\) failed.*does not fit `predicates`"):
        owl_aic.check(system(h=Rooms(("room", 1, 2))))
    with pytest.raises(owl_aic.InputError, match=r"context h, belief_sets\(\) failed: TypeError"):
        owl_aic.check(system(h=Rooms(("room", 1), ("room", "one"))))
    with pytest.raises(owl_aic.OperationError, match=r"context h, build\(\) failed: TypeError"):
        repairs(system(h=Rooms(("room", "one"))), "rule r h:room(one) => h:build() .")


def test_a_repair_is_refused_once_its_facts_have_changed():
    rooms = Rooms(("room", 13))
    plan = owl_aic.repair(system(h=rooms), rules("rule r h:room(13) => del h:room(13) ."))
    rooms.stored.add(("room", 1))
    with pytest.raises(owl_aic.WriteError, match="have changed since"):
        plan.best.apply()
    assert ("room", 13) in rooms.stored
