"""A T-Box inside the worker, with what has been compiled from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import jpype

from owl_aic.contexts.ontology.reasoner.adapt import Adapted, with_built_ins
from owl_aic.contexts.ontology.reasoner.backend import Backend
from owl_aic.contexts.ontology.reasoner.clauses import Clauses
from owl_aic.contexts.ontology.reasoner.clausify import Clausifier, UnknownFormError
from owl_aic.contexts.ontology.reasoner.definitions import Definitions
from owl_aic.contexts.ontology.reasoner.hermit import Hermit
from owl_aic.contexts.ontology.reasoner.literals import Literals
from owl_aic.contexts.ontology.reasoner.membership import in_range
from owl_aic.contexts.ontology.reasoner.modules import Module
from owl_aic.contexts.ontology.reasoner.opaque import OPAQUE, without_built_ins
from owl_aic.contexts.ontology.reasoner.pellet import Pellet, known_fault, missed
from owl_aic.contexts.ontology.reasoner.pinned import pinned_literals
from owl_aic.contexts.ontology.reasoner.ranges import Ranges
from owl_aic.contexts.ontology.reasoner.roles import Roles
from owl_aic.model.errors import UndecidedError
from owl_aic.model.terms import Term
from owl_aic.owl.tree import VALUE, Node, parts, terms_by_kind
from owl_aic.owl.vocabulary import INDIVIDUAL

_KEPT_BACKENDS = 12
SMALL_TBOX = (
    60  # up to this many axioms, and with no definitions to leave out, a module saves less than compiling it costs
)


class Needs(NamedTuple):
    """The names in the facts, those in the goals, and the non-simple properties that a test must be able to deny."""

    asserted: set[Term]
    asked: set[Term]
    probes: set[Term]


@dataclass
class _Compiled:
    """A reasoner, and the needs that its axioms are known to meet."""

    needs: Needs
    axioms: Sequence[Node]
    backend: Backend


class ReasonerTheory:
    def __init__(self, axioms: Sequence[Node], definitions: Sequence[Node]) -> None:
        self.axioms, self.definitions = axioms, definitions
        self._stated = [*axioms, *definitions]
        self._ranges = Ranges(self._stated)
        nodes = list(parts(self._stated))
        self._constructors = {node.kind for node in nodes}
        restricted = {node.args[0] for node in nodes if node.kind == "DatatypeRestriction"}
        self.literals = Literals(self._ranges.bases(), restricted, self._computes)
        self._for_hermit = Literals(self._ranges.bases(), restricted, False) if self._computes else self.literals
        terms = terms_by_kind(self._stated)
        self.individuals, self.values = terms[INDIVIDUAL], terms[VALUE]
        self.has_rules = not self._constructors.isdisjoint(("HasKey", "DLSafeRule"))
        self._compiled: dict[tuple[str, bool], list[_Compiled]] = {}

    @property
    def _computes(self) -> bool:
        return "BuiltInAtom" in self._constructors

    @cached_property
    def _complete(self) -> list[Node]:
        return with_built_ins(self._stated)

    @cached_property
    def _adapted(self) -> Adapted:
        """Raises if the T-Box is not in OWL 2 DL."""
        return Adapted(self._complete, self._ranges)

    @property
    def roles(self) -> Roles:
        return self._adapted.roles

    @cached_property
    def separable(self) -> bool:
        """Whether facts that share no individual, however indirectly, are independent."""
        return not self.has_rules and not terms_by_kind(self._complete)[INDIVIDUAL]

    @cached_property
    def pinned(self) -> frozenset[Term] | None:
        return pinned_literals(self._adapted.axioms)

    def warnings(self, reasoner: str) -> list[str]:
        try:
            # Of two equal texts a set keeps the first, which is the one that says what it touches.
            return sorted({*self._adapted.warnings, *self._ranges.warnings, *self._choice(reasoner)[1]})
        except UndecidedError:
            return []  # each question will raise it

    def _choice(self, reasoner: str) -> tuple[type[Hermit | Pellet], list[str]]:
        """The reasoner asked for, unless it cannot be trusted with this T-Box, and what to say about that."""
        if reasoner == "hermit" and not self._computes:
            return Hermit, []
        fault = known_fault(self._adapted.axioms)
        failing = f"gives wrong answers about {fault.subject}" if fault else ""
        if not self._computes:
            return (Hermit, [f"HermiT is used instead of Pellet, which {failing}"]) if fault else (Pellet, [])
        if fault and fault.fatal:
            raise UndecidedError(f"HermiT lacks SWRL built-ins, and Pellet {failing}")
        notes = ["Pellet is used instead of HermiT, which lacks SWRL built-ins"] if reasoner == "hermit" else []
        return Pellet, [*notes, missed(fault, self.axioms)] if fault else notes

    @cached_property
    def _clausifier(self) -> Clausifier | None:
        try:
            axioms = without_built_ins(self._adapted.axioms)
            return None if axioms is None else Clausifier(axioms, self.roles, self._for_hermit, self.pinned)
        except (UndecidedError, UnknownFormError, jpype.JException):
            return None

    def clauses(self) -> Clauses | None:
        return self._clausifier.clauses if self._clausifier else None

    def in_range(self, number: int, terms: Sequence[Term]) -> list[bool | None]:
        if not self._clausifier:
            raise UndecidedError("the T-Box has no clauses, and so no numbered ranges")
        expression = self._clausifier.ranges[number]
        if expression in (OPAQUE, Node("DataComplementOf", OPAQUE)):
            return [None] * len(terms)
        return in_range(self._for_hermit, expression, terms)

    def backend(self, reasoner: str, direct: bool, needs: Needs) -> Backend:
        """A reasoner with the axioms that can bear on such facts and goals, or with all if `direct`.

        The names of the facts add up, so that a run of similar questions soon needs no new one. Those of the goals do
        not, as the definition of one class can make the questions about another hard.
        """
        whole = self._adapted
        direct = direct or (len(self._stated) <= SMALL_TBOX and "EquivalentClasses" not in self._constructors)
        known = self._compiled.setdefault((reasoner, direct), [])
        if fitting := [each for each in known if all(map(set.issubset, needs, each.needs))]:
            return min(fitting, key=lambda each: len(each.axioms)).backend
        asserted = needs.asserted.union(*(each.needs.asserted for each in known))
        probes = needs.probes.union(*(each.needs.probes for each in known if direct))
        axioms = self._complete
        if not direct:
            self._module.cover(asserted)
            axioms = Definitions(self._module.axioms()).reduced(asserted, needs.asked).axioms
        for each in known:
            if each.axioms == axioms and probes <= each.needs.probes:
                still_asked = each.needs.asked if direct or each.needs.asserted == asserted else set()
                each.needs = Needs(asserted, needs.asked | still_asked, each.needs.probes)
                return each.backend
        adapted = whole if direct and not probes else Adapted(axioms, self._ranges, sorted(probes))
        kind, _ = self._choice(reasoner)
        known.append(_Compiled(Needs(asserted, set(needs.asked), probes), axioms, kind(adapted.axioms, self.literals)))
        del known[:-_KEPT_BACKENDS]
        return known[-1].backend

    @cached_property
    def _module(self) -> Module:
        return Module(self._complete)

    def module(self, names: set[Term]) -> list[Node]:
        """The stated axioms that can bear on facts over these names."""
        module = Module(self._complete)
        module.cover(names)
        relevant = set(module.axioms())
        return [axiom for axiom in self.axioms if axiom in relevant]
