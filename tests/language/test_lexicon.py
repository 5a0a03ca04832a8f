import pytest

from owl_aic.language import write_term
from owl_aic.model.terms import SAME_AS
from tests.language.support import EX, ex, resolved, typed

PREFIXES = {"": EX, "T": "http://t.org/", "long": EX + "long/"}


@pytest.mark.parametrize(
    ("term", "text"),
    [
        (ex("Person"), "Person"),
        (ex("Zoë-2.b"), "Zoë-2.b"),
        (ex("Thing"), ":Thing"),
        (ex("not"), ":not"),
        (ex("42"), ":42"),
        (ex("long/x"), "long:x"),
        (ex("a/b"), ex("a/b")),
        (ex("end."), ex("end.")),
        ("<http://t.org/x>", "<http://t.org/x>"),
        (SAME_AS, "sameAs"),
        (typed(5), "5"),
        (typed("true", "boolean"), "true"),
        (typed(5, "decimal"), '"5"^^xsd:decimal'),
        ('"a\\"b"@en', '"a\\"b"@en'),
    ],
)
def test_a_written_term_reads_back(term, text):
    assert write_term(term, PREFIXES) == text
    header = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in PREFIXES.items())
    (rule,) = resolved(f"rule r B(?x) => notify({text}) .", header=header).rules
    assert rule.head[0].steps[0].args == (term,)
