"""What typed entries mean, and how mistakes in them are reported."""

import sqlite3
from contextlib import closing

import pytest

import owl_aic
from tests.support.cases import HEADER, change, repairs, violations

DATA = """:mail a owl:ObjectProperty . :age a owl:DatatypeProperty, owl:FunctionalProperty .
:Guest a owl:Class . :Student a owl:Class ; owl:disjointWith :Guest .
:emil a :Student ; :age "021"^^xsd:int .
:hana a :Student .
:dana a :Student ; :mail <mailto:d@example.org> ; :age 30 .
"""
RULES = """rule known_mail  Student(?x), not mail(?x, ?m) => add mail(?x, ask "the address of {x}") .
rule own_mail  A:mail(?x, ?m), A:mail(?y, ?m), filter(?x != ?y) .
rule young  A:age(?x, ?n), filter(?n < 25) => del age(?x, ?n) | del age(?x, ?n) & add age(?x, ask "the true age") .
"""


def value(rule, who, term):
    return f"[[value]]\nrule = '{rule}'\nbindings = {{ x = '{who}' }}\nvalue = '{term}'\n"


@pytest.mark.parametrize(
    ("entry", "line", "message"),
    [
        ("[[waiver]]\nrule = 'known_mial'", 3, "no rule `known_mial`; did you mean `known_mail`"),
        ("[[waiver]]\nrule = 'clash'", 3, "cannot be waived"),
        ("[[waiver]]\nreason = 'none'", 2, "lacks its `rule`"),
        ("[[waiver]]\nrule = 1", 3, "must be a string"),
        ("[[waiver]]\nrule = 'young'\nbinding = {}", 4, "has no `binding`"),
        ("[[waiver]]\nrule = 'young'\nbindings = { y = ':emil' }", 4, "no variable `y`: it has x, n"),
        ("[[waiver]]\nrule = 'young'\nbindings = { x = ':emill' }", 4, "did you mean :emil"),
        ("[[waiver]]\nrule = 'young'\nbindings = { x = 'ex:emil' }", 4, "unknown prefix `ex:`"),
        ("[[waiver]]\nrule = 'young'\nbindings = { x = 'emil' }", 4, "expected a term as in Turtle"),
        ("[[waiver]]\nrule = 'young'\nbindings = [':emil']", 4, "must be a table"),
        ("[[waivers]]", 2, "no \\[\\[waivers"),
        ("\n[[keep]]\nfact = ':emil a :Studnet'", 4, "did you mean :Student"),
        ("[[keep]]\nfact = ':emil :age'", 3, "the text ends"),
        ("[[keep]]\nfact = '1 :age 2'", 3, "a fact is an individual"),
        ("[[keep]]\nfact = 'db:row(1)'", 3, "no context `db`"),
        ("[[choice]]\nadd = ':emil a :Guest'", 3, "must be a list"),
        ("[[choice]]\nadd = []", 3, "needs the facts"),
        (value("own_mail", ":hana", ":x"), 3, "asks for no value"),
        (value("known_mail", ":hana", '"h@example.org"'), 5, "asks for an individual"),
        (value("young", ":emil", ":old"), 5, "asks for a literal"),
        (value("young", ":emil", '"old"^^xsd:int'), 5, "not a value of its datatype"),
        (value("young", ":emil", "30") + "question = 'the age'", 6, "must be one of young's: 'the true age'"),
    ],
)
def test_a_mistake_is_an_error_with_its_line(files, decide, entry, line, message):
    with pytest.raises(owl_aic.InputError, match=message) as caught:
        owl_aic.check(*files(DATA, RULES), decisions=(path := decide(entry)))
    assert (caught.value.file, caught.value.line) == (str(path), line)


def test_a_missing_or_empty_file_is_an_error_unless_it_is_to_be_recorded(files, tmp_path):
    with pytest.raises(owl_aic.InputError, match=r"cannot read the decisions: .*; record=True creates it"):
        owl_aic.check(*files(DATA, RULES), decisions=tmp_path / "none.toml")
    (tmp_path / "empty.toml").touch()
    with pytest.raises(owl_aic.InputError, match="the file is empty"):
        owl_aic.check(*files(DATA, RULES), decisions=tmp_path / "empty.toml")
    with pytest.raises(owl_aic.InputError, match="record=True needs decisions="):
        owl_aic.check(*files(DATA, RULES), record=True)


def test_waivers_are_counted_and_stale_entries_named(files, decide):
    path = decide(
        "[[waiver]]\nrule = 'known_mail'\n"
        "[[waiver]]\nrule = 'young'\nbindings = { n = 21 }\n"
        "[[waiver]]\nrule = 'young'\nbindings = { x = ':dana' }\n"
        "[[waiver]]\nrule = 'young'\nbindings = { x = ':zygmunt' }\n"
        "[[keep]]\nfact = ':hana a :Guest .'\n"
    )
    paths = files(DATA, RULES)
    report, plan = owl_aic.check(*paths, decisions=path), owl_aic.repair(*paths, decisions=path)
    assert (report.ok, report.waived, report.to_dict()["waived"], plan.status, plan.waived) == (True, 3, 3, "ok", 3)
    assert [note.split(": ")[0] for note in plan.stale] == [f"{path}:{line}" for line in (7, 10, 13)]
    assert report.warnings == plan.stale and "no violations, 3 waived" in str(report)
    assert owl_aic.check(*paths, decisions=path, select="own_mail").warnings == plan.stale[2:]


def test_a_value_is_asked_for_and_then_checked_like_any_other(files, decide):
    paths = files(DATA, RULES)
    plan = owl_aic.repair(*paths)
    assert plan.questions == ["the address of :emil", "the address of :hana", "the true age"]
    assert "asks for the address of :hana" in str(plan)
    assert plan.to_dict()["conflicts"][1]["questions"][0]["question"] == "the address of {x}"

    taken = value("known_mail", ":emil", "<mailto:d@example.org>")
    plan = owl_aic.repair(
        *paths, decisions=decide(taken + value("known_mail", ":hana", ":h") + value("young", ":emil", 31))
    )
    assert (plan.status, change(plan.best)) == ("partial", "+mail(hana,h) -age(emil,021)")
    assert "sets off own_mail" in str(plan) and plan.questions == ["the address of :emil"]
    assert list(map(change, plan.conflicts[-1].repairs)) == ["-age(emil,021)", "+age(emil,31) -age(emil,021)"]


def test_a_question_that_another_action_leads_to_is_listed(files, decide):
    paths = files(
        ":mail a owl:ObjectProperty . :Student a owl:Class . :ivo :takes :logic .",
        RULES.splitlines()[0] + "rule enrolled takes(?x, ?c), not Student(?x) => add Student(?x) .",
    )
    assert owl_aic.repair(*paths).questions == ["the address of :ivo"]
    plan = owl_aic.repair(*paths, decisions=decide(value("known_mail", ":ivo", ":i")))
    assert (change(plan.best), plan.stale) == ("+Student(ivo) +mail(ivo,i)", [])


def test_a_kept_fact_stays_in_a_clash_too(files, decide):
    paths = files(DATA + ":hana a :Guest .")
    assert repairs(owl_aic.repair(*paths, decisions=decide("[[keep]]\nfact = ':hana a :Guest'"))) == ["-Student(hana)"]
    both = decide("[[keep]]\nfact = ':hana a :Guest'\n[[keep]]\nfact = ':hana rdf:type :Student'")
    assert "is not offered: the decisions keep it" in str(owl_aic.repair(*paths, decisions=both))


def test_a_verified_repair_may_leave_what_is_waived(files, decide):
    plan = owl_aic.repair(*files(DATA, RULES), decisions=decide("[[waiver]]\nrule = 'known_mail'"))
    plan.accept().verify()
    assert change(plan.best) == "-age(emil,021)"


def test_a_baseline_outlasts_a_new_order_of_blank_nodes_and_lets_no_new_fault_through(files, tmp_path):
    old = ['[] a :Student ; :name "Åsa \\"<b>\\u0007" .', "[] a :Student ; :knows [ :age 3 ] .", ":emil a :Student ."]
    rule, path = "rule no_students  Student(?x) .", tmp_path / "baseline.toml"
    first = owl_aic.check(*files("\n".join(old), rule), decisions=path, record=True, strict=True)
    assert (first.ok, first.waived) == (True, 3)
    report = owl_aic.check(
        *files("\n".join([':ivo a :Student . [] a :Student ; :name "new" .', *old[::-1]]), rule), decisions=path
    )
    assert (report.waived, report.warnings, len(report.violations)) == (3, [], 2)
    assert {each.line for each in report.violations} == {6}


def test_a_baseline_of_several_files_keeps_them_apart(files, tmp_path):
    one, rules = files(":emil a :Student .", "rule no_students  Student(?x) .")
    (other := tmp_path / "other.ttl").write_text(HEADER + ":hana a :Student .")
    path = tmp_path / "baseline.toml"
    assert [each.waived for each in owl_aic.check_many([one, other], rules, decisions=path, record=True)] == [1, 1]
    other.write_text(HEADER + ":hana a :Student . :emil a :Student .")
    assert (owl_aic.check(one, rules, decisions=path).warnings, 'file = "other.ttl"' in path.read_text()) == ([], True)
    assert violations(owl_aic.check(other, rules, decisions=path)) == ["no_students emil"]


def test_the_rows_of_a_database_can_be_kept_and_chosen(tmp_path, decide):
    with closing(sqlite3.connect(tmp_path / "loans.db")) as database:
        database.executescript(
            """CREATE TABLE "loan list" (copy, reader, note);
            INSERT INTO "loan list" VALUES (1, 'ann', NULL), (1, 'bob (jr)', NULL);"""
        )
    system = owl_aic.System({"db": owl_aic.Database(tmp_path / "loans.db")})
    rule = """rule once  db:'loan list'(?c, ?r, ?n), db:'loan list'(?c, ?o, ?m), filter(?r != ?o)
        => del db:'loan list'(?c, ?r, ?n) ."""
    kept = decide("""[[keep]]\nfact = '''db:'loan list'(1, "ann", aic:null)'''""")
    assert ["bob" in each.actions[0] for each in owl_aic.repair(system, rule, decisions=kept).repairs()] == [True]
    review = owl_aic.repair(system, rule).review()
    review.groups[0].choose(2)
    review.save(path := tmp_path / "chosen.toml")
    again = owl_aic.repair(system, rule, decisions=path)
    assert (again.best.actions, again.stale) == (again.conflicts[0].repairs[1].actions, [])
