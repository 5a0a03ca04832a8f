"""The child process of `remote`, which holds pyoxigraph's stores and runs queries on them."""

from __future__ import annotations

import faulthandler
import os
import pickle
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any

import pyoxigraph as ox

from owl_aic.language.sparql import by_term
from owl_aic.language.sparql.remote import QueryRequest, Reply
from owl_aic.language.sparql.store import Speller, parsed_quads
from owl_aic.model.terms import Term

_LONGEST_WAIT = 1e6  # seconds; faulthandler takes no infinity


def serve() -> None:
    threading.Thread(target=_end_with_parent, args=(os.getppid(),), daemon=True).start()
    _limit_memory()
    stores: dict[int, ox.Store] = {}
    with suppress(EOFError, BrokenPipeError):
        while True:
            request: QueryRequest = _receive()
            # Unlike a timer in Python, this one fires while native code holds the interpreter.
            faulthandler.dump_traceback_later(min(max(request.seconds, 0) + 0.01, _LONGEST_WAIT), exit=True)
            reply: Reply | Exception
            try:
                reply = _answer(request, _updated(stores, request))
            except Exception as error:
                reply = error
            faulthandler.cancel_dump_traceback_later()
            _send(reply)
    os._exit(0)  # without the time that freeing the stores takes


def _updated(stores: dict[int, ox.Store], request: QueryRequest) -> ox.Store:
    for number in request.unused_stores:
        stores.pop(number, None)
    if request.store not in stores:
        stores[request.store] = ox.Store()
        for graph in request.graphs:
            stores[request.store].add_graph(ox.NamedNode(graph))
    store = stores[request.store]
    for quad in parsed_quads(request.remove):
        store.remove(quad)
    store.extend(parsed_quads(request.add))
    return store


def _answer(request: QueryRequest, store: ox.Store) -> Reply:
    if request.given is not None:
        return Reply("select", list(by_term.solutions(store, request.query, request.variables, request.given)))
    result = store.query(request.query, custom_functions=Speller(cache(_spelling)).functions)
    if isinstance(result, ox.QueryBoolean):
        return Reply("ask", [()] if result else [])
    if isinstance(result, ox.QueryTriples):
        return Reply("construct", [tuple(map(str, triple)) for triple in result])
    rows = ([solution[name] for name in request.variables] for solution in result)
    return Reply("select", [tuple(None if node is None else str(node) for node in row) for row in rows])


def _spelling(term: Term) -> Term:
    if term[-1] != ">":  # only a typed literal has several
        return term
    _send(term)
    return str(_receive())


def _send(message: object) -> None:
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _receive() -> Any:
    return pickle.load(sys.stdin.buffer)


def _end_with_parent(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _limit_memory() -> None:
    """Take at most half of the machine's memory, so that a query that sorts too much harms nothing else."""
    if sys.platform == "linux":
        import resource

        half = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_DATA, (half, hard))
