from xml.etree import ElementTree

import owl_aic


def outcomes(suite):
    return {case.get("name"): [child.tag for child in case] for case in suite.iter("testcase")}


def test_each_rule_is_a_test_and_labels_stay_text(files):
    label = r"]]></failure><b a=\"1\">&amp; \u0001\uFFFE"
    paths = files(
        f':a a :P ; rdfs:label "{label}" . :Q a owl:Class .', "rule p P(?x) . rule q P(?x), Q(?x) . warning w P(?x) ."
    )
    root = ElementTree.fromstring(owl_aic.check(*paths).render("junit").encode())
    found = outcomes(root)
    assert (found["(consistency)"], found["p"], found["w"]) == ([], ["failure"], ["system-out"])
    assert "failure" not in found["q"]
    assert [root.get(count) for count in ("tests", "failures", "errors", "skipped")] == ["4", "1", "0", "0"]
    text = root.find(".//failure").text
    assert r']]></failure><b a="1">&amp; \u0001\uFFFE' in text and "ontology.ttl:" in text


def test_what_was_not_decided_never_shows_as_passed(files):
    paths = files(":P owl:disjointWith :Q . :a a :P, :Q .", "rule p T:P(?x) .")
    reports = [owl_aic.check(*paths), owl_aic.check(*paths, timeout=1e-9), owl_aic.check("no.ttl", errors="report")]
    clashing, late, missing = ElementTree.fromstring(owl_aic.Report.render_many(reports, "junit").encode())
    assert outcomes(clashing) == {"(consistency)": ["failure"], "p": ["skipped"]}
    assert [suite.find(".//error").get("type") for suite in (late, missing)] == ["undecided", "error"]


def test_what_was_not_checked_or_is_in_doubt_is_skipped(files, tmp_path):
    ontology, rules = files(":a a :P . :P rdfs:subclassOf :Q . :Q a owl:Class .", "rule q T:Q(?x) .")
    (shapes := tmp_path / "shapes.ttl").write_text("<urn:s> <http://www.w3.org/ns/shacl#targetNode> <urn:a> .")
    reports = [owl_aic.check(ontology, rules), owl_aic.check(ontology, shapes=shapes)]
    doubtful, of_shapes = ElementTree.fromstring(owl_aic.Report.render_many(reports, "junit").encode())
    assert outcomes(doubtful) == {"(consistency)": ["error"], "q": ["skipped"]}
    assert outcomes(of_shapes)["(consistency)"] == ["skipped"]
