"""Pictures of conflicts and of repair trees."""

from __future__ import annotations

import os
from typing import Unpack

from owl_aic import documents
from owl_aic.loading.job import Job
from owl_aic.loading.ontology import options_for
from owl_aic.loading.options import CheckOptions, PathLike
from owl_aic.loading.rule_files import RuleSource
from owl_aic.model.errors import InputError
from owl_aic.model.limits import time_limit
from owl_aic.presenting.drawing import repair_tree_svg
from owl_aic.presenting.viewing import Viewer


def repair_tree(source: object, rules: RuleSource = None, **options: Unpack[CheckOptions]) -> Picture:
    """Draw every way to repair a small ontology, one action a step.

    Args:
        source: As in `repair`.
        rules: As in `repair`.
        **options: See `Options`.

    Returns:
        A picture, which a notebook displays.

    Raises:
        UndecidedError: The tree is too large.
        InputError: A file, a rule or an argument cannot be used.

    Example:
        >>> owl_aic.repair_tree("ontologies/pets.ttl", "ontologies/pets.aic")
        <Picture of a repair tree>
    """
    settings = options_for(source, options, "repair_tree")
    with time_limit(settings.timeout):
        return Picture("a repair tree", repair_tree_svg(Viewer(Job(source, rules, settings))))


class Picture:
    """A drawing that a notebook displays.

    Attributes:
        svg: Its text.

    Example:
        >>> owl_aic.repair_tree("ontologies/pets.ttl", "ontologies/pets.aic").svg[:4]
        '<svg'
    """

    def __init__(self, subject: str, svg: str) -> None:
        self._subject, self.svg = subject, svg

    def save(self, path: PathLike) -> None:
        """Write the picture to a file.

        Args:
            path: A name that ends in `.svg`.

        Raises:
            InputError: The name has another ending.
            WriteError: The file cannot be written.

        Example:
            >>> owl_aic.repair_tree("ontologies/pets.ttl", "ontologies/pets.aic").save("tree.svg")
        """
        if not os.fspath(path).lower().endswith(".svg"):
            raise InputError(f"a picture is SVG, so its file's name must end in .svg, unlike {os.fspath(path)}")
        documents.write_text(self.svg + "\n", path)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Picture of {self._subject}>"
