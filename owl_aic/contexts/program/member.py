"""A program's belief sets are its answer sets. Bridges add facts to it, and repairs leave it alone."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence

import clingo

from owl_aic.contexts.member import Between, Horn, Lookup, Member, as_change
from owl_aic.contexts.program.reading import as_datalog, load, read_program
from owl_aic.contexts.program.symbols import Symbols
from owl_aic.contexts.values import Pick
from owl_aic.logic.tables import Rows, by_relation
from owl_aic.model.errors import UndecidedError
from owl_aic.model.facts import Change, Fact, Relation
from owl_aic.model.limits import check_time
from owl_aic.model.rules import Beliefs, Step, Update
from owl_aic.model.terms import Term

MOST_GROUND_RULES = 1_000_000


class _GroundingLimit(clingo.Observer):
    """clingo cannot be interrupted while it grounds, which may take for ever, but a callback can raise."""

    def __init__(self, name: str) -> None:
        self._name, self._rules = name, 0

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self._rules += 1
        check_time()
        if self._rules > MOST_GROUND_RULES:
            raise UndecidedError(f"the program {self._name} reached the limit of {MOST_GROUND_RULES:,} ground rules")


class ProgramMember(Member):
    takes_any_predicate = True

    def __init__(self, name: str, text: str, file: str | None, pick: Pick) -> None:
        super().__init__(name)
        self._pick, self._symbols = pick, Symbols(name, pick)
        self._statements, self.relations = read_program(text, file, self._symbols)
        self._horn = as_datalog(self._statements, self._symbols, name)
        self.monotone = self._horn is not None

    def belief_sets(self, change: Change) -> Iterator[Beliefs]:
        return map(Lookup.of, self._models(self._grounded(change.add, (), "--opt-mode=optN")))

    def constants(self) -> Iterable[Term]:
        control = self._grounded((), ())  # named, since its atoms do not keep it alive
        return [term for atom in control.symbolic_atoms for term in self._symbols.fact(atom.symbol)[1]]

    def between(self, least: Change, most: Change) -> Between:
        certain, possible = (self._consequences(least.add, most.add - least.add, m) for m in ("cautious", "brave"))
        return lambda relation: (certain.get(relation, ()), possible.get(relation, ()))

    def horn(self, growing: Collection[Relation]) -> Horn | None:
        return self._horn

    def effect(self, step: Step) -> Change:
        assert isinstance(step, Update)  # a program has no other operations
        return as_change(step, tuple(map(self._pick, step.atom.args)))

    def refusal(self, head: Update) -> str | None:
        return None if head.adds else f"{self.name} is a program, so a bridge can only add to it"

    def _consequences(self, facts: Iterable[Fact], optional: Iterable[Fact], mode: str) -> Rows:
        control = self._grounded(facts, optional, "--opt-mode=ignore", f"--enum-mode={mode}")
        last = deque(self._models(control), maxlen=1)  # each model improves on the one before
        return last[0] if last else Rows()

    def _grounded(self, facts: Iterable[Fact], optional: Iterable[Fact], *options: str) -> clingo.Control:
        control = clingo.Control(["--models=0", "--warn=none", *options])
        control.register_observer(_GroundingLimit(self.name))
        with control.backend() as backend:
            for group, choice in ((facts, False), (optional, True)):
                for fact in sorted(group):
                    backend.add_rule([backend.add_atom(self._symbols.atom(fact))], choice=choice)
        load(control, self._statements)
        try:
            control.ground([("base", [])])
        except UndecidedError as copy:  # clingo raises a new one, with the callback's own for a message
            raise copy.args[0] from None
        return control

    def _models(self, control: clingo.Control) -> Iterator[Rows]:
        """If the program minimises, only the optimal ones."""
        with control.solve(yield_=True, async_=True) as handle:
            while True:
                handle.resume()
                while not handle.wait(0.05):
                    check_time()
                if (model := handle.model()) is None:
                    return
                if model.optimality_proven or not model.cost:
                    yield by_relation(map(self._symbols.fact, model.symbols(shown=True)))
