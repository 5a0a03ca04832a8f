"""The text of a shape's query: checked for what SHACL forbids with pre-bound variables, and rewritten for a rule."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from owl_aic.language.lexicon import Constant, Name, NameForm, Variable
from owl_aic.language.sparql import syntax
from owl_aic.language.sparql.reader import read_query
from owl_aic.language.sparql.syntax import Blank, Token, Word, join_words
from owl_aic.logic.reaching import reached
from owl_aic.model.errors import RuleError
from owl_aic.model.terms import Term, iri, literal, owl
from owl_aic.shacl.graph import sh
from owl_aic.shacl.shapes import Parameter, Shape

_ENDS_CLAUSE = ("{", "}", "WHERE", "HAVING", "ORDER", "LIMIT", "OFFSET")


class ShapeQuery:
    """`selected` are the variables of a solution, and `variables` all that the text has."""

    def __init__(self, stated: Parameter, prebound: Sequence[str]) -> None:
        self._stated, self._prebound = stated, prebound
        try:
            query = read_query(stated.text, validated=False)
        except RuleError as error:
            raise stated.error(f"is not SPARQL that can be run: {error.message}") from None
        if query.form.lower() != stated.predicate[-len(query.form) - 1 : -1]:
            raise stated.error(f"has a query of another form, {query.form}")
        self._is_ask, self._tokens = query.form == "ASK", query.group.tokens
        self._prefixes = {**_prefixes(stated.shape), **query.prefixes}
        self.selected = () if self._is_ask else query.variables
        self.variables = syntax.variables_in(self._tokens)
        self._check(query.group)

    def text(self, renamed: Mapping[str, str], constants: Mapping[str, str], write: Callable[[Term], str]) -> str:
        """The query as a group pattern, with other names for its variables, and with text in place of some."""
        words: list[str] = []
        clause: list[str] | None = None  # the variables so far, within a SELECT or a GROUP BY
        depth = 0
        for token in self._tokens:
            word = token.text if isinstance(token, Word) else ""
            if word in ("SELECT", "BY", *_ENDS_CLAUSE):
                is_grouping = word == "BY" and words[-1] == "GROUP"
                clause, depth = [] if word == "SELECT" or is_grouping else None, 0
                if is_grouping:  # one that is pre-bound is the same throughout a group, but SPARQL wants it listed
                    clause = list(dict.fromkeys(renamed[name] for name in self._prebound))
                    word = " ".join([word, *clause])
            depth += (word == "(") - (word == ")")
            if not isinstance(token, Variable):
                words.append(word or self._written(token, write))
            elif clause is not None and not depth:
                if token.name not in constants and renamed[token.name] not in clause:
                    clause.append(renamed[token.name])
                    words.append(renamed[token.name])
            elif token.name in constants and words[-1] == "AS":
                raise self._stated.error(f"cannot be used: it has AS {token.name}, and that variable is pre-bound")
            elif token.name in constants and words[-2:] == ["BOUND", "("]:
                words[-2:] = ["COALESCE", "(", "true"]
            else:
                words.append(constants.get(token.name) or renamed[token.name])
        if self._is_ask:
            words[:1] = ["SELECT", *dict.fromkeys(renamed[name] for name in self._prebound)]
        return f"{{ {join_words(words)} }}"

    def _written(self, token: Token, write: Callable[[Term], str]) -> str:
        if isinstance(token, Name):
            return write(self._term(token))
        if isinstance(token, Constant):
            datatype = self._term(token.datatype)[1:-1] if token.datatype else None
            return write(literal(token.text, datatype, token.language))
        return f"_:{token.label}" if isinstance(token, Blank) else token.span.text

    def _term(self, name: Name) -> Term:
        if name.form is NameForm.IRI:
            return iri(name.text)
        if name.form is not NameForm.PREFIXED or name.prefix not in self._prefixes:
            raise self._stated.error(f"has {name}, whose prefix is declared neither there nor with sh:declare")
        return iri(self._prefixes[name.prefix] + name.text.replace("\\", ""))

    def _check(self, whole: syntax.GroupPattern) -> None:
        for before, token in zip(self._tokens, self._tokens[1:], strict=False):
            if isinstance(token, Word) and token.text in ("MINUS", "VALUES"):
                raise self._stated.error(f"cannot be used: SHACL allows no {token.text} in a query")
            if before == Word("AS") and isinstance(token, Variable) and token.name in self._prebound:
                raise self._stated.error(f"cannot be used: it has AS {token.name}, and that variable is pre-bound")
        if not self._is_ask and "?this" not in self.selected and Word("*") not in self._tokens[1:3]:
            raise self._stated.error("cannot be used: it must select $this")
        for subquery in _subqueries(whole):
            used = syntax.variables_in(subquery.tokens)
            for name in self._prebound:
                if name not in subquery.variables and (name == "?this" or name in used):
                    raise self._stated.error(f"cannot be used: SHACL has each subquery select ${name[1:]}")


def _subqueries(group: syntax.GroupPattern) -> Iterator[syntax.GroupPattern]:
    for inner in (each for element in group.elements for each in syntax.inner_groups(element)):
        if inner.tokens[1] == Word("SELECT"):
            yield inner
        yield from _subqueries(inner)


def _prefixes(executable: Shape) -> dict[str, str]:
    """Those that SHACL gives the query. Published shapes also count on others' declarations, and on their file's."""
    graph = executable.graph
    imports = {
        subject: set(graph.values(subject, owl("imports"))) for subject, _, _ in graph.by_predicate[owl("imports")]
    }
    own = reached(graph.values(executable.node, sh("prefixes")), imports)
    anywhere: dict[str, str] = {}
    declared: dict[str, str] = {}
    for owner, _, node in sorted(graph.by_predicate[sh("declare")]):
        prefix, namespace = (Shape(graph, node).setting(name) for name in ("prefix", "namespace"))
        if prefix and namespace:
            space = namespace.value[1:-1] if namespace.value[0] == "<" else namespace.text
            anywhere.setdefault(prefix.text, space)
            if owner in own and declared.setdefault(prefix.text, space) != space:
                raise prefix.error(f"declares {prefix.text}: a second time, with another namespace")
    return {**anywhere, **graph.prefixes, **declared}
