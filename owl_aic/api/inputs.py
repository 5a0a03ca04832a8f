"""Reading an ontology or its axioms ahead of a check."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Unpack

from owl_aic import documents
from owl_aic.loading.derive import derive_file
from owl_aic.loading.ontology import Ontology, open_ontology, options_for
from owl_aic.loading.options import LoadOptions, PathLike


def load(source: object, **options: Unpack[LoadOptions]) -> Ontology:
    """Read an ontology once, to query it or to check it several times.

    Args:
        source: A path, an `rdflib.Graph`, or an owlready2 ontology or world.
        **options: Those of `Options` that concern reading and reasoning. Later calls on the result inherit them.

    Returns:
        The ontology as it is now.

    Raises:
        InputError: The source, a schema or an import cannot be read.
        UndecidedError: The time ran out.

    Example:
        >>> owl_aic.load("ontologies/pets.ttl")
        <Ontology ontologies/pets.ttl: 6 facts>
    """
    return Ontology(open_ontology(source, options_for(source, options, "load")))


def derive(path: PathLike, *, shapes_only: bool = False, **options: Unpack[LoadOptions]) -> DerivedRules:
    """Write out the rules that a file of SHACL shapes or OWL axioms stands for.

    Args:
        path: Shapes, or an OWL file whose axioms are meant as constraints.
        shapes_only: Leave out the rules of the file's OWL axioms, as when it is given as `shapes`.
        **options: Those of `Options` that concern reading. The hierarchies of `schema` count.

    Returns:
        The rules, as text to read or to edit.

    Raises:
        InputError: The file cannot be read, or is not OWL.
        UndecidedError: The time ran out.

    Example:
        >>> "not Pet(?x)" in owl_aic.derive("ontologies/pets.ttl").text
        True
    """
    derived = derive_file(path, options_for(path, options, "derive"), shapes_only=shapes_only)
    return DerivedRules(derived.text, derived.unread)


@dataclass(frozen=True)
class DerivedRules:
    """What `derive` made of a file. Printing it gives the text.

    Attributes:
        text: A rule file.
        warnings: What was ignored in reading, and why some axioms gave no rule.

    Example:
        >>> len(owl_aic.parse_rules(owl_aic.derive("ontologies/pets.ttl").text))
        1
    """

    text: str
    warnings: list[str]

    def save(self, path: PathLike) -> None:
        """Write the rules to a file.

        Args:
            path: The file, which is replaced if it exists.

        Raises:
            WriteError: It cannot be written.

        Example:
            >>> owl_aic.derive("ontologies/pets.ttl").save("derived.aic")
        """
        documents.write_text(self.text, path)

    def __str__(self) -> str:
        return self.text
