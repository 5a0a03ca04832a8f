import owl_aic


def test_a_file_without_rules_is_pointed_out(files):
    report = owl_aic.check(*files(":a a :B .", "# rule r B(?x) ."))
    assert report.ok
    assert [warning.rpartition(": ")[2] for warning in report.warnings] == ["there is no rule in this file"]
