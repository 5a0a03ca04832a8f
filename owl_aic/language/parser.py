"""Reads rule files, and checks what can be checked with no ontology: syntax and the safety of variables."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterable

from owl_aic.language import habits, lexicon, manchester
from owl_aic.language.lexicon import Argument, Name, NameForm, Variable
from owl_aic.language.rules import ParsedBridge, ParsedRule, ParsedView, Rules
from owl_aic.language.source import LETTER, Scanner, Span
from owl_aic.language.sparql import reader
from owl_aic.language.sparql import syntax as sparql
from owl_aic.language.syntax import (
    Body,
    Literal,
    ParsedAtom,
    ParsedBind,
    ParsedCount,
    ParsedFilter,
    ParsedNot,
    ParsedOption,
    ParsedStep,
    Prebound,
    bound_variables,
    walk,
)
from owl_aic.model.facts import A, T
from owl_aic.model.rules import ask, question_of
from owl_aic.owl.manchester_grammar import read_integer

PLACEHOLDER = re.compile(rf"\{{\??([{LETTER}]+)\}}")
_RULE_NAME = re.compile(rf"[{LETTER}][{LETTER}.-]*+(?!:)")
# A class or a property may be called `bind`, so the word is a keyword only where no atom follows.
_ARGUMENT = r"""(?:"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|<[^<>\s]*+>|\\.|[^\s(),])++"""
_GAP = r"(?:\s|#[^\n]*+)*+"
_BIND = re.compile(rf"bind{_GAP}\((?!{_GAP}(?:{_ARGUMENT}{_GAP})?[,)])")
_PIECE_OF_SPARQL = re.compile(r"(?:filter\(|bind\(|sparql \{ VALUES )[^)}]{0,200}")
_TWO_WORDS = re.compile(r"\w++\s++[\w:<']")  # such as `remove p(?x)`


def parse_rules(text: str, *, file: str | os.PathLike[str] | None = None) -> Rules:
    """Parse the text of a rule file. Its names are looked up later, in the ontology that it is used on.

    Args:
        text: The rules.
        file: The name that errors give the text.

    Returns:
        The rules, to pass to `check` or `repair`.

    Raises:
        RuleError: A rule is malformed, or one of its variables gets no value.

    Example:
        >>> owl_aic.parse_rules("rule no_loop  A:partOf(?x, ?x) => del partOf(?x, ?x) .")
        Rules(no_loop)
    """
    return _Parser(Scanner(text, None if file is None else os.fspath(file))).file()


class _Parser:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._prefixes: dict[str, str] = {}
        self._allow_unknown = False
        self._views: dict[str, list[ParsedView]] | None = None  # until READ GRAPH
        self._pieces: dict[str, dict[str, Literal]] = {}  # by their opening, and then by their whole text
        self._head_variables: Collection[str] | None = None  # while the steps of a rule are read, where `ask` may stand

    def file(self) -> Rules:
        scanner = self._scanner
        rules, bridges = [], []
        while not scanner.at_end:
            start = scanner.position
            if word := scanner.keyword("rule", "warning"):
                rules.append(self._rule(start, warning=word == "warning"))
            elif scanner.keyword("bridge"):
                bridges.append(self._bridge(start))
            elif scanner.accept("PREFIX", "prefix", "Prefix", "@prefix"):
                prefix, namespace = lexicon.read_prefix(scanner)
                lexicon.checked_iri(namespace.text, namespace.span)
                self._prefixes = {**self._prefixes, prefix: namespace.text}
                self._pieces = {}
                scanner.accept(".")
            elif scanner.keyword("ALLOW"):
                scanner.expect("UNKNOWN")
                self._allow_unknown = True
            elif scanner.keyword("READ"):
                scanner.expect("GRAPH")
                self._views = self._views or {}
            elif scanner.keyword("define"):
                self._view(start)
            else:
                with habits.hinting(scanner, habits.AT_A_STATEMENT):
                    raise scanner.expected("`rule`, `warning`, `bridge` or `PREFIX`")
        return Rules(rules, bridges)

    def _rule(self, start: int, *, warning: bool) -> ParsedRule:
        scanner = self._scanner
        if not (name := scanner.take(_RULE_NAME)):
            raise scanner.expected("a name for the rule")
        message_start = scanner.position
        message = lexicon.read_string(scanner, '"')
        message_span = scanner.since(message_start)
        body = self._body()
        variables = bound_variables(body)
        head = scanner.separated(lambda: self._option(variables), "|") if scanner.accept("=>") else ()
        if head:
            scanner.expect(".", "`&`, `|`, `if {`, `cost` or the final `.`")
        else:
            with habits.hinting(scanner, habits.AFTER_A_LITERAL):
                scanner.expect(".", "`,`, `=>` or the final `.`")

        bound = _check_body(body, ())
        for option in head:
            with_guard = _check_body(option.guard, bound)
            for step in option.steps:
                check_bound(step.atom.args, with_guard)
        if message is not None:
            message = _checked_message(message, message_span, bound)
        return ParsedRule(
            body,
            scanner.since(start),
            self._prefixes,
            self._allow_unknown,
            name[0],
            head,
            warning,
            message,
            self._views,
        )

    def _view(self, start: int) -> None:
        scanner = self._scanner
        if self._views is None:
            raise scanner.since(start).error("`define` is for the rules of a file that says READ GRAPH before it")
        head = self._atom(scanner.position, None)
        if not isinstance(head.predicate, Name) or head.predicate.form is not NameForm.BARE:
            raise head.span.error("what is defined has a plain name, with no prefix")
        scanner.expect("<=")
        body = self._body()
        scanner.expect(".", "`,` or the final `.`")
        check_bound(head.args, _check_body(body, ()))
        view = ParsedView(body, scanner.since(start), self._prefixes, True, head)
        self._views.setdefault(head.predicate.text, []).append(view)

    def _bridge(self, start: int) -> ParsedBridge:
        head = self._step()
        self._scanner.expect("<=")
        body = self._body()
        self._scanner.expect(".", "`,` or the final `.`")
        if self._views is not None:
            raise self._scanner.since(start).error("a bridge rule cannot come after READ GRAPH")
        for literal in walk(body):
            if isinstance(literal, ParsedBind):
                raise literal.variable.span.error("a bridge rule cannot have a `bind`: it passes values on as they are")
        # Whether the head's variables need a positive literal depends on the system: see `Vocabulary.domain`.
        _check_body(body, sparql.variables_in(head.atom.args))
        return ParsedBridge(body, self._scanner.since(start), self._prefixes, self._allow_unknown, head)

    def _body(self) -> Body:
        return self._scanner.separated(self._literal, ",")

    def _block(self) -> Body:
        self._scanner.expect("{")
        body = self._body()
        with habits.hinting(self._scanner, habits.AFTER_A_LITERAL):
            self._scanner.expect("}", "`,` or `}`")
        return body

    def _literal(self) -> Literal:
        """Rules made of shapes repeat the same few pieces of SPARQL thousands of times, so each is read once."""
        scanner = self._scanner
        opening = scanner.peek(_PIECE_OF_SPARQL) if self._views is not None else None
        if opening is None:
            return self._new_literal()
        alike = self._pieces.setdefault(opening[0], {})
        for text, literal in alike.items():
            if scanner.accept(text):
                return literal
        start, literal = scanner.position, self._new_literal()
        if not isinstance(literal, ParsedAtom):
            alike[scanner.since(start).text] = literal
        return literal

    def _new_literal(self) -> Literal:
        scanner = self._scanner
        start = scanner.position
        with scanner.nested():
            if scanner.keyword("not"):
                return ParsedNot(self._block() if scanner.sees("{") else (self._literal(),))
            if scanner.keyword("filter"):
                return ParsedFilter(reader.read_filter(scanner), scanner.since(start))
            if scanner.keyword("sparql", before=("{",)):
                return reader.read_pattern(scanner)
            if scanner.keyword("sparql", before=("for",)):
                return self._prebound(start)
            if scanner.peek(_BIND):
                scanner.keyword("bind")
                return ParsedBind(*reader.read_bind(scanner))
            if scanner.keyword("count", before=("?", "$")):
                return self._count()
            with habits.hinting(scanner, habits.AT_A_LITERAL):
                return self._atom(start, self._context())

    def _prebound(self, start: int) -> Prebound:
        scanner = self._scanner
        scanner.expect("for")
        if self._views is None:
            raise scanner.since(start).error("`sparql for` is for the rules of a file that says READ GRAPH before it")
        return Prebound(self._atom(scanner.position, self._context()), reader.read_pattern(scanner))

    def _count(self) -> ParsedCount:
        scanner = self._scanner
        if not (variable := lexicon.read_variable(scanner)):
            raise scanner.expected("the variable to count")
        body = self._block()
        comparison = None if scanner.sees("=>") else scanner.accept("<=", ">=", "!=", "<", ">", "=")
        if not comparison:
            raise scanner.expected("a comparison: < <= = != >= >")
        return ParsedCount(variable, body, comparison, read_integer(scanner))

    def _context(self) -> str | None:
        """Take a leading `x:` where it can only be a context."""
        found = self._scanner.peek(lexicon.PREFIXED)
        if found and found[1] and (found[1] in (A, T) or not found[2] or ":" in found[2]):
            self._scanner.take(lexicon.PREFIX)
            return found[1]
        return None

    def _atom(self, start: int, context: str | None) -> ParsedAtom:
        scanner = self._scanner
        if scanner.sees("("):
            predicate = manchester.read_bracketed(scanner)
        else:
            predicate = lexicon.read_name(scanner, "an atom such as `Person(?x)`")
        # A proposition of a logic program needs no brackets, and it always has its context.
        qualified = context or (isinstance(predicate, Name) and predicate.prefix)
        args = () if qualified and not scanner.sees("(") else self._arguments()
        return ParsedAtom(context, predicate, args, scanner.since(start))

    def _arguments(self) -> tuple[Argument, ...]:
        self._scanner.expect("(", "`(` and the arguments")
        args = () if self._scanner.sees(")") else self._scanner.separated(self._argument, ",")
        self._scanner.expect(")", "`,` or `)`")
        return args

    def _argument(self) -> Argument:
        scanner = self._scanner
        return (
            lexicon.read_variable(scanner)
            or self._ask()
            or lexicon.read_constant(scanner, '"')
            or lexicon.read_name(scanner, "a variable, a name or a literal")
        )

    def _ask(self) -> Variable | None:
        """Only before a string is `ask` a keyword, so an individual can have that name."""
        scanner = self._scanner
        start = scanner.position
        if not scanner.keyword("ask", before=('"',)):
            return None
        question = lexicon.read_string(scanner, '"') or ""
        span = scanner.since(start)
        if self._head_variables is None:
            raise span.error("`ask` can stand only in a step of a rule's head")
        return Variable(ask(_checked_message(question, span, self._head_variables)), span)

    def _option(self, variables: Collection[str]) -> ParsedOption:
        scanner = self._scanner
        self._head_variables = variables
        steps = scanner.separated(self._step, "&")
        self._head_variables = None
        guard = self._block() if scanner.keyword("if") else ()
        return ParsedOption(steps, guard, read_integer(scanner) if scanner.keyword("cost") else 1)

    def _step(self) -> ParsedStep:
        scanner = self._scanner
        start = scanner.position
        context = self._context()
        found = scanner.peek(lexicon.PREFIXED)
        if found and found[1] and found[2] in ("add", "del") and not context:  # as in `db:add p(?x)`
            scanner.take(lexicon.PREFIX)
            context = found[1]
        if not (verb := scanner.keyword("add", "del")):
            if scanner.at_end or scanner.sees(".", "|", "&", "?"):
                raise scanner.expected("`add`, `del` or an operation")
            if not context and scanner.peek(_TWO_WORDS):
                raise scanner.expected("`add`, `del` or an operation with its arguments in brackets")
            return ParsedStep(None, self._atom(start, context))
        return self._update(start, context, verb)

    def _update(self, start: int, context: str | None, verb: str) -> ParsedStep:
        scanner = self._scanner
        args = scanner.attempt(self._call_arguments) if scanner.sees("(") else None
        if args is not None:  # an operation or a table of that name
            return ParsedStep(
                None,
                ParsedAtom(context, Name(NameForm.BARE, verb, span=scanner.since(start)), args, scanner.since(start)),
            )
        inner = self._context()
        atom = self._atom(start, inner or context)
        if context and inner and context != inner:
            raise atom.span.error(f"this step names two contexts, {context} and {inner}")
        if not isinstance(atom.predicate, Name):
            raise atom.span.error("a step cannot add or delete a class expression, only a named class or a property")
        return ParsedStep(verb, atom)

    def _call_arguments(self) -> tuple[Argument, ...]:
        args = self._arguments()
        if self._scanner.sees("("):
            raise self._scanner.expected("the end of the step")
        return args


def check_bound(items: Iterable[object], bound: Collection[str]) -> None:
    for item in items:
        if isinstance(item, Variable) and item.name not in bound and question_of(item.name) is None:
            raise item.span.error(f"unsafe variable {item.name}: no positive literal of the body gives it a value")


def _check_body(body: Body, outer: Collection[str]) -> set[str]:
    """Refuse unsafe variables, and give those that are bound in this body."""
    bound = {*outer, *bound_variables(tuple(literal for literal in body if not isinstance(literal, ParsedBind)))}
    binds = [literal for literal in body if isinstance(literal, ParsedBind)]
    while binds:  # each may use what another gives, but not in a circle
        ready = next((bind for bind in binds if bound.issuperset(sparql.variables_in(bind.expression))), binds[0])
        check_bound(ready.expression, bound)
        bound.add(ready.variable.name)
        binds.remove(ready)
    for literal in body:
        if isinstance(literal, ParsedFilter):
            check_bound(literal.expression, bound)
        elif isinstance(literal, ParsedNot):
            _check_body(literal.body, bound)
        elif isinstance(literal, ParsedCount):
            counted = literal.variable
            if counted.name in bound:
                raise counted.span.error(f"{counted.name} has a value outside the count: count another variable")
            if counted.name not in _check_body(literal.body, bound):
                raise counted.span.error(f"unsafe variable {counted.name}: no positive literal of the count has it")
    return bound


def _checked_message(message: str, span: Span, bound: Collection[str]) -> str:
    for found in PLACEHOLDER.finditer(message):
        if f"?{found[1]}" not in bound:
            if (offset := span.text.find(found[0])) >= 0:
                span = span._replace(start=span.start + offset, end=span.start + offset + len(found[0]))
            raise span.error(f"the message has {found[0]}, but no positive literal gives ?{found[1]} a value")
    return PLACEHOLDER.sub(r"{\1}", message)
