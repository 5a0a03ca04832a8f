"""The result of a query: rdflib's, which a notebook shows as a table."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from rdflib import Graph, Variable
from rdflib.query import Result

from owl_aic.documents.rdflib_terms import to_rdflib
from owl_aic.language import QueryAnswer
from owl_aic.model.terms import Term
from owl_aic.reports import tables
from owl_aic.reports.views import ON_A_PAGE, TableView
from owl_aic.reports.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame


class QueryResult(Result):
    """It keeps the names of its terms and not the ontology, so it can be pickled as rdflib's own can."""

    def __init__(self, answer: QueryAnswer, show: Callable[[Term], str]) -> None:
        super().__init__(answer.kind.upper())
        self._rows = answer.rows
        self._names = {term: show(term) for term in {term for row in answer.rows for term in row} if term}
        self._columns = ("subject", "predicate", "object") if answer.kind == "construct" else answer.variables
        node = cache(to_rdflib)
        if answer.kind == "ask":
            self.askAnswer = bool(answer.rows)
        elif answer.kind == "construct":
            self.graph = Graph()
            for row in answer.rows:
                s, p, o = (node(term) for term in row if term)
                self.graph.add((s, p, o))
        else:
            self.vars = variables = [Variable(name) for name in answer.variables]
            self.bindings = [{v: node(t) for v, t in zip(variables, row, strict=True) if t} for row in answer.rows]

    def to_frame(self) -> DataFrame:
        """A row for each solution or triple. It needs pandas."""
        return tables.frame(self._rows, self._columns, self._names)

    def __repr__(self) -> str:
        found = counted(len(self._rows), "row") if self.askAnswer is None else str(self.askAnswer).lower()
        return f"<Result of {self.type}: {found}>"

    def _repr_html_(self) -> str:
        from owl_aic.reports import html

        if self.askAnswer is not None:
            return html.fragment("table", TableView(["answer"], [[str(self.askAnswer).lower()]], 1))
        rows = [[self._names[term] if term else "" for term in row] for row in self._rows[:ON_A_PAGE]]
        return html.fragment("table", TableView(self._columns, rows, len(self._rows)))
