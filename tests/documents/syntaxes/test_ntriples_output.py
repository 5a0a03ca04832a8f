def lines(*rows):
    return "".join(f"<http://e/{row[0]}>\t<http://e/p>\t<http://e/{row[1]}> .{row[2:]}\n" for row in rows)


def test_a_new_fact_follows_its_subject_in_the_same_style(edited):
    before = lines("bx # why", "ax", "ay")
    assert edited(before, ":b :p :y .", ":a :p :x .") == lines("bx # why", "by", "ay")


def test_a_sorted_file_stays_sorted(edited):
    assert edited(lines("ax", "az", "cx"), ":a :p :y . :b :p :x .", ":c :p :x .") == lines("ax", "ay", "az", "bx")


def test_a_repeated_line_goes_each_time(edited):
    assert edited(lines("ax", "bx", "ax"), remove=":a :p :x .") == lines("bx")
