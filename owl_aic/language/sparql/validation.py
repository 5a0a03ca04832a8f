"""Has pyoxigraph judge the tokens that the reader kept, and points its error at the user's text."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import compress

import pyoxigraph

from owl_aic.language.lexicon import Constant, Variable
from owl_aic.language.sparql.syntax import Blank, Token, Word, join_words, spaced
from owl_aic.model.terms import AIC


def validate(opening: str, tokens: Sequence[Token], closing: str) -> None:
    """Have pyoxigraph parse the tokens, with a stand-in for each name."""

    def stand_in(token: Token) -> str:
        match token:
            case Word(text) | Variable(text):
                return text
            case Blank(label):
                return f"_:{label}"
        return '""' if isinstance(token, Constant) else f"<{AIC}name>"

    # A token to a line makes the line of an error its token. The padding takes up the parser's looking ahead.
    words = [*map(stand_in, tokens)]
    try:
        pyoxigraph.Store().query(opening + join_words(words, " " * 24 + "\n") + closing)
    except SyntaxError as error:
        found = re.match(r"error at (\d+)", str(error))
        by_line = list(compress(tokens, spaced(words)))
        token = by_line[min(int(found[1]), len(by_line)) - 1 if found else 0]
        # Among the tokens that it expected, pyoxigraph lists any rule of SPARQL that was broken.
        reason = re.search(r"[A-Z][A-Za-z]* [a-z][a-z]+ [\w *']{15,}", str(error))
        raise token.span.error(
            f"invalid SPARQL: {reason[0] if reason else f'unexpected `{token.span.text}`'}"
        ) from None
    except RuntimeError:
        pass  # a stand-in was called as a function; the real one is checked once it is resolved
