"""The options of a call. This is their only home: keywords, flags and the keys of a project file all follow from it.

To add one, give `Options` a field, and list its name in the TypedDict of the functions that take it.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict

from owl_aic.model.errors import InputError
from owl_aic.model.limits import DEFAULT_TIMEOUT

if TYPE_CHECKING:
    from rdflib import Graph

PathLike = str | os.PathLike[str]
Operations = PathLike | Callable[..., Any] | Iterable[PathLike | Callable[..., Any]]
Shapes = PathLike | Iterable[Any]  # an rdflib graph is iterable too


class LoadOptions(TypedDict, total=False):
    """What `load` and `derive` take."""

    schema: PathLike | Iterable[PathLike] | None
    ignore_imports: bool
    allow_network: bool
    encoding: str | None
    reasoner: str
    direct: bool
    timeout: float


class CheckOptions(LoadOptions, total=False):
    """What `check`, `check_many`, `lint`, `classify` and `repair_tree` take."""

    shapes: Shapes | None
    entailment: bool
    operations: Operations | None
    allow_unknown: bool
    strict: bool
    satisfaction: str
    select: str | Iterable[str] | None
    ignore: str | Iterable[str] | None
    decisions: PathLike | None


class RepairOptions(CheckOptions, total=False):
    """What `repair` takes."""

    semantics: str
    trust: object


class OptionInfo(NamedTuple):
    """What a front end needs to know of an option, to offer it to its user."""

    kind: Literal["switch", "text", "seconds", "path", "texts", "paths"]
    topic: str  # its heading in the help
    help: str
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    rereads: bool = False  # whether a loaded ontology must be read again if it changes
    risky: bool = False  # whether it makes code run, or uses the network


def _option(default: object, *about: Any, **more: Any) -> Any:
    return field(default=default, metadata={"info": OptionInfo(*about, **more)})


@dataclass(frozen=True)
class Options:
    """The keyword options of `check`, `repair` and the other functions, with their defaults.

    Pass them to those functions by name. The class itself serves to look them up.

    Attributes:
        schema: Read-only ontologies to reason with: a path, or several.
        shapes: SHACL shapes to check and repair against: a path or an rdflib graph, or several.
        entailment: Let the shapes see what the ontology entails, and not only its triples.
        operations: The Python operations that rules call: paths of files, which are run, or functions.
        ignore_imports: Go on without the imports that cannot be found.
        allow_network: Download imports and JSON-LD contexts.
        encoding: The encoding of files that do not declare theirs.
        allow_unknown: Let rules use names that the ontology never mentions.
        select: Use only the rules with these names. `*` and `?` make a pattern.
        ignore: Leave out the rules with these names or patterns.
        strict: Fail on any warning, and take `warning` rules for ordinary ones.
        reasoner: "hermit" or "pellet".
        direct: Put every question to the reasoner. It is slower, and the answers are the same.
        timeout: The time limit for one file, in seconds.
        satisfaction: "strong" if a system's rules must hold in every equilibrium, "weak" if in one.
        semantics: Which repairs count: "grounded" or "well-founded". Only `repair` takes it.
        decisions: A TOML file of waivers, facts to keep, values and choices.
        trust: A more reliable version of the data: a path, an `Ontology` or a graph. The best repair removes as few of
            its facts as it can. Only `repair` takes it.

    Raises:
        InputError: A value is not one that its option allows.

    Example:
        >>> owl_aic.Options().reasoner
        'hermit'
    """

    schema: tuple[PathLike, ...] = _option(
        (), "paths", "reading", "a read-only ontology to reason with", "FILE", rereads=True
    )
    operations: tuple[PathLike | Callable[..., Any], ...] = _option(
        (), "paths", "reading", "Python file with the operations that rules call", "FILE.py", risky=True
    )
    ignore_imports: bool = _option(
        False, "switch", "reading", "go on without the imports that cannot be found", rereads=True
    )
    allow_network: bool = _option(
        False, "switch", "reading", "download imports and JSON-LD contexts", rereads=True, risky=True
    )
    encoding: str | None = _option(
        None, "text", "reading", "the encoding of files that do not declare theirs", "NAME", rereads=True
    )
    allow_unknown: bool = _option(False, "switch", "reading", "let rules use names that the ontology never mentions")
    shapes: tuple[PathLike | Graph, ...] = _option((), "paths", "rules", "a file of SHACL shapes", "FILE")
    entailment: bool = _option(False, "switch", "rules", "let the shapes see what the ontology entails")
    select: tuple[str, ...] = _option((), "texts", "rules", "use only these rules; * makes a pattern", "NAME,...")
    ignore: tuple[str, ...] = _option((), "texts", "rules", "leave out these rules", "NAME,...")
    strict: bool = _option(False, "switch", "rules", "fail on any warning, and on the violations of `warning` rules")
    reasoner: str = _option("hermit", "text", "reasoning", "who decides entailment", choices=("hermit", "pellet"))
    direct: bool = _option(
        False, "switch", "reasoning", "put every question to the reasoner: slower, with the same answers"
    )
    timeout: float = _option(DEFAULT_TIMEOUT, "seconds", "reasoning", "time limit for one file", "SECONDS")
    satisfaction: str = _option(
        "strong", "text", "reasoning", "must the rules hold in every equilibrium, or in one", choices=("strong", "weak")
    )
    semantics: str = _option(
        "grounded", "text", "choosing", "which repairs count", choices=("grounded", "well-founded")
    )
    decisions: PathLike | None = _option(  # noqa: RUF009 (the default is None)
        None, "path", "choosing", "a TOML file of waivers, facts to keep, values and choices", "FILE"
    )
    trust: object = _option(
        None, "path", "choosing", "a more reliable version of the data, whose facts go last", "FILE"
    )

    def __post_init__(self) -> None:
        for name, info in _INFOS.items():
            value = getattr(self, name)
            if info.choices and value not in info.choices:
                raise InputError(f"{name} must be {' or '.join(info.choices)}, not {value!r}")
            if info.kind == "seconds" and not (isinstance(value, int | float) and value > 0):
                raise InputError(f"{name} must be a positive number of seconds, not {value!r}")

    @staticmethod
    def taken_by(function: str) -> dict[str, OptionInfo]:
        """The options of a function, for a front end to make its flags or its form from.

        Args:
            function: The name of a public function, such as "check".

        Returns:
            By the name of each option, a description with its `kind`, `topic`, `help`, `metavar` and `choices`, and
            with `risky`, which is true if it makes code run or uses the network.

        Example:
            >>> owl_aic.Options.taken_by("repair")["semantics"].choices
            ('grounded', 'well-founded')
        """
        taken = {"load": LoadOptions, "derive": LoadOptions, "repair": RepairOptions}.get(function, CheckOptions)
        return {name: info for name, info in _INFOS.items() if name in taken.__annotations__}


_INFOS: dict[str, OptionInfo] = {each.name: each.metadata["info"] for each in fields(Options)}


def updated(options: Options, given: Mapping[str, object], function: str) -> Options:
    """The options, with those in their place that a function was given. None stands for one that was not given."""
    taken = Options.taken_by(function)
    if unknown := sorted(given.keys() - taken.keys()):
        raise TypeError(f"unknown option {unknown[0]!r}; the options are {', '.join(taken)}")
    changes: dict[str, Any] = {}
    for name, value in given.items():
        if value is not None:
            changes[name] = as_tuple(value) if taken[name].kind in ("paths", "texts") else value
    return replace(options, **changes)


def read_alike(one: Options, other: Options) -> bool:
    """Whether an ontology that was read under the one need not be read again under the other."""
    return all(getattr(one, name) == getattr(other, name) for name, each in _INFOS.items() if each.rereads)


def files_named(options: Options) -> list[PathLike]:
    """The files that the options name. They serve an ontology, so they are neither checked nor replaced."""
    names = [name for name, info in _INFOS.items() if info.kind in ("path", "paths")]
    return paths_among(value for name in names for value in as_tuple(getattr(options, name)))


def paths_among(values: Iterable[object]) -> list[PathLike]:
    return [value for value in values if isinstance(value, str | os.PathLike)]


def as_tuple(one_or_many: Any) -> tuple[Any, ...]:
    rdflib = sys.modules.get("rdflib")  # a library that was never imported cannot have made the object
    single = isinstance(one_or_many, str | os.PathLike) or not isinstance(one_or_many, Iterable)
    single = single or (rdflib is not None and isinstance(one_or_many, rdflib.Graph))
    return (one_or_many,) if single else tuple(one_or_many)
