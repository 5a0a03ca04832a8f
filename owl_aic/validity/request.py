"""What one call of lint searches with, and how far."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property, partial

from owl_aic.loading.job import Job
from owl_aic.logic.support import Support
from owl_aic.model.errors import InconsistentError
from owl_aic.model.facts import A
from owl_aic.model.rules import Literal
from owl_aic.validity.assertable import relations_named
from owl_aic.validity.trials import Setting
from owl_aic.validity.variants import operations_over


class LintRequest:
    """Without `most_facts`, a search goes as far as a fixed effort takes it. With it, it goes all the way.

    `show` writes a literal for a warning about it.
    """

    def __init__(
        self,
        job: Job,
        show: Callable[[Literal], str],
        assertable: Iterable[str] | None,
        most_facts: int | None,
        individuals: int | None,
    ) -> None:
        self.job, self.show, self.direct = job, show, job.options.direct
        self.most_facts, self.individuals = most_facts, individuals
        self.assertable = None
        if assertable is not None:
            self.assertable = {relation for name in assertable for relation in relations_named(job, name)}

    @cached_property
    def settings(self) -> dict[str, Setting]:
        """Each ontology, by the name of its A."""
        found = {}
        for context, part in self.job.parts.items():
            split, definitions = part.ontology.split, part.ontology.definitions
            operations = partial(operations_over, part.ontology, self.job.functions)
            found[context] = Setting(split, definitions, self.job.options.reasoner, self.direct, operations)
        return found

    @cached_property
    def support(self) -> Support | None:
        """The bounds of the T-Box alone. They tell which predicates bear on a rule, also where they may not prune."""
        contexts = self.settings[A]._replace(direct=False).variant(())
        if not contexts.consistent:
            raise InconsistentError("the T-Box alone is inconsistent, so no rule can be judged; check shows why")
        support = contexts.support(())
        return support if support and not support.bounds.unbounded else None
