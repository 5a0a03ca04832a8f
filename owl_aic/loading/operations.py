"""Operations: Python functions that a rule's head can call."""

from __future__ import annotations

import inspect
import os
import sys
import traceback
import types
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from owl_aic.documents import read_text
from owl_aic.loading.options import PathLike
from owl_aic.model.errors import NOWHERE, InputError, Location, OperationError, UndecidedError
from owl_aic.model.facts import Row
from owl_aic.model.terms import Triple

if TYPE_CHECKING:
    from rdflib.term import Node

Function = Callable[..., Any]
_Function = TypeVar("_Function", bound=Function)

_MARK = "_owl_aic_operation"


@dataclass(frozen=True, kw_only=True)
class Change:
    """What an operation returns.

    Attributes:
        add: Triples of rdflib terms to add to the A-Box.
        remove: Those to remove from it.

    Example:
        >>> pets = owl_aic.load("ontologies/pets.ttl")
        >>> change = owl_aic.Change(remove=list(pets.asserted))
        >>> len(change.remove)
        6
    """

    add: Iterable[tuple[Node, Node, Node]] = ()
    remove: Iterable[tuple[Node, Node, Node]] = ()


def operation(function: _Function) -> _Function:
    """Mark a function of an operations file as one that rules may call.

    Args:
        function: It gets the input `Ontology`, then its arguments as rdflib terms, and returns a `Change`. It should
            have no side effects, since it is also called for actions that no repair takes.

    Returns:
        The function itself.

    Example:
        >>> @owl_aic.operation
        ... def forget(ontology, individual):
        ...     return owl_aic.Change(remove=ontology.asserted.triples((individual, None, None)))
        >>> rules = owl_aic.parse_rules("rule no_cats Cat(?x) => forget(?x) .")
        >>> len(owl_aic.repair("ontologies/pets.ttl", rules, operations=forget).best.removed)
        5
    """
    setattr(function, _MARK, True)
    return function


def find_operations(given: Iterable[object]) -> dict[str, Function]:
    found: dict[str, Function] = {}
    for item in given:
        if not (callable(item) or isinstance(item, str | os.PathLike)):
            raise InputError(f"operations must be Python files or functions, not {item!r}")
        for function in [item] if callable(item) else _from_file(item):
            name = getattr(function, "__name__", repr(function))
            if found.setdefault(name, function) is not function:
                raise InputError(f"two operations are called {name}")
    return found


def arity(function: Function) -> tuple[int, int | None]:
    """The least and the most arguments that a rule can give it."""
    parameters = inspect.signature(function).parameters.values()
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    unlimited = any(p.kind == p.VAR_POSITIONAL for p in parameters)
    if not positional and not unlimited:
        raise InputError(f"the operation {function.__name__} must take the ontology as its first argument")
    return max(sum(p.default is p.empty for p in positional) - 1, 0), None if unlimited else len(positional) - 1


def call(name: str, function: Function, source: object, args: Row) -> tuple[list[Triple], list[Triple]]:
    """The triples that an operation adds, and those that it removes."""
    from rdflib.term import BNode, Literal, URIRef

    from owl_aic.documents.rdflib_terms import from_rdflib, to_rdflib

    text = f"{name}({', '.join(args)})"
    try:
        change = function(source, *map(to_rdflib, args))
        sides = [list(change.add), list(change.remove)] if isinstance(change, Change) else None
    except UndecidedError:
        raise
    except (Exception, SystemExit) as error:
        file = getattr(getattr(function, "__code__", None), "co_filename", None)
        raise OperationError(f"{text} raised {type(error).__name__}: {error}", _place(error, file)) from error
    if sides is None:
        raise OperationError(f"{text} returned {change!r}, where an owl_aic.Change is needed")
    for triple in sides[0] + sides[1]:
        terms = triple if isinstance(triple, tuple | list) else ()
        if len(terms) != 3 or not all(isinstance(term, URIRef | BNode | Literal) for term in terms):
            raise OperationError(f"{text} returned {triple!r}, which is not a triple of rdflib terms")
    add, remove = ([(from_rdflib(s), from_rdflib(p), from_rdflib(o)) for s, p, o in side] for side in sides)
    return add, remove


def _from_file(path: PathLike) -> list[Function]:
    file = os.fspath(path)
    module = types.ModuleType(f"owl_aic_operations_{abs(hash(file))}")
    module.__file__ = file
    source = read_text(path)
    sys.modules[module.__name__] = module  # dataclasses and pickle look a module up by its name
    try:
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        raise InputError(error.msg, Location(file, error.lineno, error.offset)) from error
    except (Exception, SystemExit) as error:
        raise InputError(f"{type(error).__name__}: {error}", _place(error, file)) from error
    found = [value for value in vars(module).values() if getattr(value, _MARK, None) is True and callable(value)]
    if not found:
        raise InputError("no function here is marked with @owl_aic.operation", Location(file))
    return found


def _place(error: BaseException, file: str | None) -> Location:
    """The last line of the user's own file that the error passed through."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return Location(file, lines[-1]) if lines else NOWHERE
