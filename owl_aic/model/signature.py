"""The names of an ontology, by kind."""

from __future__ import annotations

from dataclasses import dataclass, field

from owl_aic.model.terms import Term


@dataclass
class Signature:
    """Every entity that the ontology declares or uses. A punned name is in several sets."""

    classes: set[Term] = field(default_factory=set)
    object_properties: set[Term] = field(default_factory=set)
    data_properties: set[Term] = field(default_factory=set)
    annotation_properties: set[Term] = field(default_factory=set)
    datatypes: set[Term] = field(default_factory=set)
    individuals: set[Term] = field(default_factory=set)
    declared: set[Term] = field(default_factory=set)  # the classes and properties that have a declaration

    @property
    def properties(self) -> set[Term]:
        return self.object_properties | self.data_properties | self.annotation_properties
