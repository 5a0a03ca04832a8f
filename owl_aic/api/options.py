"""The keyword options of the public functions, named as the flags of the command line."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, TypedDict

from owl_aic.model.errors import InputError
from owl_aic.model.limits import DEFAULT_TIMEOUT

PathLike = str | os.PathLike[str]
Operations = PathLike | Callable[..., Any] | Iterable[PathLike | Callable[..., Any]]

REASONERS = ("hermit", "pellet")
SEMANTICS = ("grounded", "well-founded")
SATISFACTIONS = ("strong", "weak")


class LoadOptions(TypedDict, total=False):
    schema: PathLike | Iterable[PathLike] | None
    ignore_imports: bool
    allow_network: bool
    encoding: str | None
    reasoner: str
    direct: bool
    timeout: float


class CheckOptions(LoadOptions, total=False):
    operations: Operations | None
    allow_unknown: bool
    satisfaction: str


class RepairOptions(CheckOptions, total=False):
    semantics: str


@dataclass(frozen=True)
class Options:
    schema: tuple[PathLike, ...] = ()
    ignore_imports: bool = False
    allow_network: bool = False
    encoding: str | None = None
    reasoner: str = REASONERS[0]
    direct: bool = False
    timeout: float = DEFAULT_TIMEOUT
    operations: Operations = ()
    allow_unknown: bool = False
    satisfaction: str = SATISFACTIONS[0]
    semantics: str = SEMANTICS[0]

    def __post_init__(self) -> None:
        for name, allowed in (("reasoner", REASONERS), ("semantics", SEMANTICS), ("satisfaction", SATISFACTIONS)):
            if getattr(self, name) not in allowed:
                raise InputError(f"{name} must be {' or '.join(allowed)}, not {getattr(self, name)!r}")
        if not (isinstance(self.timeout, int | float) and self.timeout > 0):
            raise InputError(f"timeout must be a positive number of seconds, not {self.timeout!r}")

    def updated(self, given: LoadOptions, allowed: type[Any]) -> Options:
        """These options with the given ones in their place. None stands for an option that was not given."""
        if unknown := sorted(given.keys() - allowed.__annotations__.keys()):
            known = ", ".join(field.name for field in fields(self) if field.name in allowed.__annotations__)
            raise TypeError(f"unknown option {unknown[0]!r}; the options are {known}")
        changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
        if "schema" in changes:
            changes["schema"] = as_tuple(changes["schema"])
        return replace(self, **changes)

    def reads_like(self, other: Options) -> bool:
        return all(getattr(self, name) == getattr(other, name) for name in _READING)


_READING = ("schema", "ignore_imports", "allow_network", "encoding")


def as_tuple(one_or_many: Any) -> tuple[Any, ...]:
    single = isinstance(one_or_many, str | os.PathLike) or not isinstance(one_or_many, Iterable)
    return (one_or_many,) if single else tuple(one_or_many)
