"""Describing a multi-context system, in Python or in a system file. Its contexts are read anew by each call."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field

from owl_aic.language import Rules
from owl_aic.loading.options import PathLike
from owl_aic.model.errors import InputError

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# The ontology's two contexts, the words of the rule language, and the contexts of the search's own relations.
_RESERVED = {
    "A",
    "T",
    "not",
    "filter",
    "auxiliary",
    "circuit",
    "contradiction",
    "domain",
    "internal",
    "logical",
    "query",
}


@dataclass(frozen=True)
class Database:
    """A SQLite file, or a `.sql` script that builds one. Its tables and views are predicates.

    Attributes:
        path: The file.
        iris: By "table.column", a template that makes its values IRIs, such as "http://example.org/student/{}".
        datatypes: By "table.column", the datatype of its values, such as "xsd:date".

    Example:
        >>> registry = owl_aic.System({"db": owl_aic.Database("ontologies/registrar/registry.sql")})
        >>> owl_aic.check(registry, owl_aic.parse_rules('rule no_web db:enrolment(?s, ?c, "web") .')).status
        'violated'
    """

    path: PathLike
    _: KW_ONLY
    iris: Mapping[str, str] = field(default_factory=dict)
    datatypes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Program:
    """An answer-set program for clingo. Its answer sets are its belief sets.

    Attributes:
        path: The file of the program.
        text: The program itself, in place of a file.

    Raises:
        InputError: Both are given, or neither.

    Example:
        >>> weather = owl_aic.System({"lp": owl_aic.Program(text="rain. wet :- rain.")})
        >>> owl_aic.check(weather, owl_aic.parse_rules("rule dry lp:wet() .")).status
        'violated'
    """

    path: PathLike | None = None
    _: KW_ONLY
    text: str | None = None

    def __post_init__(self) -> None:
        if (self.path is None) == (self.text is None):
            raise InputError("a Program takes either a path or text=")


@dataclass(frozen=True)
class OntologyFile:
    """What a system file says of an ontology."""

    path: PathLike
    schema: tuple[PathLike, ...] = ()


@dataclass(frozen=True)
class System:
    """Named contexts, joined by bridge rules. `check`, `repair` and `classify` take it in place of an ontology.

    Attributes:
        contexts: By its name: a `Database`, a `Program`, a `Context`, or anything that `load` takes.
        bridges: Paths of files with bridge rules, or the result of `parse_rules`.
        domains: The import domain of each context whose bridges are not to range over all constants.

    Raises:
        InputError: There is no context, a name cannot be used, or a domain is for no context.

    Example:
        >>> system = owl_aic.System(
        ...     {"pets": "ontologies/pets.ttl", "lp": owl_aic.Program(text="purrs(X) :- cat(X).")},
        ...     bridges=owl_aic.parse_rules("bridge lp:cat(?x) <= T:Cat(?x) ."),
        ... )
        >>> owl_aic.check(system, owl_aic.parse_rules("rule quiet lp:purrs(?x) ."))
        <Report violated: 2 violations>
    """

    contexts: Mapping[str, object]
    _: KW_ONLY
    bridges: PathLike | Rules | Iterable[PathLike | Rules] | None = None
    domains: Mapping[str, Iterable[object]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.contexts, Mapping) or not self.contexts:
            raise InputError("a system needs at least one context, in a dict by name")
        for name in self.contexts:
            if not (isinstance(name, str) and _NAME.fullmatch(name)):
                raise InputError(f"{name!r} cannot name a context: use a letter, then letters, digits and underscores")
            if name in _RESERVED:
                raise InputError(f"`{name}` is reserved, so it cannot name a context")
        for name, domain in self.domains.items():
            if name not in self.contexts:
                raise InputError(f"there is an import domain for {name!r}, which is not a context")
            if isinstance(domain, str | bytes):
                raise InputError(f"the import domain of {name} must be a list of values")
        # An iterator would be spent by the first call.
        object.__setattr__(self, "domains", {name: tuple(domain) for name, domain in self.domains.items()})
        if not isinstance(self.bridges, str | os.PathLike | Rules | None):
            object.__setattr__(self, "bridges", tuple(self.bridges))
