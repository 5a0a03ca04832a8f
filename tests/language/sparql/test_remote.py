import signal
import threading

import psutil
import pytest

import owl_aic

FACTS = "".join(f":a{number} a :A .\n" for number in range(2000))
CUBE = "{ GRAPH aic:asserted { ?x a :A . ?y a :A . ?z a :A } }"
SMALL = "SELECT (COUNT(*) AS ?n) { GRAPH aic:asserted { ?x a :A } }"


def servers():
    children = psutil.Process().children()
    return [child for child in children if child.status() != "zombie" and "sparql.server" in " ".join(child.cmdline())]


@pytest.mark.parametrize("query", [f"SELECT (COUNT(*) AS ?n) {CUBE}", f"SELECT ?x {CUBE} ORDER BY ?z"])
def test_a_query_that_gives_no_row_in_time_is_ended(query, files):
    ontology = owl_aic.load(files(FACTS)[0], timeout=1)
    with pytest.raises(owl_aic.UndecidedError, match="time limit of 1 s"):
        ontology.query(query)
    assert not servers()


def test_a_function_that_is_misspelt_is_refused(files):
    """pyoxigraph took it before 0.5.3, and the rule then passed."""
    with pytest.raises(owl_aic.RuleError, match="interger"):
        owl_aic.check(*files(":a :p 1 .", "rule r A:p(?x, ?a), filter(xsd:interger(?a) > 0) ."))


def test_ctrl_c_ends_a_query_and_the_next_one_is_answered(files):
    ontology = owl_aic.load(files(FACTS)[0])
    assert [int(row.n) for row in ontology.query(SMALL)] == [2000]
    main = threading.main_thread().ident
    threading.Timer(0.5, signal.pthread_kill, [main, signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ontology.query(f"SELECT (COUNT(*) AS ?n) {CUBE}")
    assert not servers()
    assert [int(row.n) for row in ontology.query(SMALL)] == [2000]
