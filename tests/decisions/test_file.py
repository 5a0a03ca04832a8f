import subprocess
import tomllib

import pytest

from owl_aic.decisions.file import DecisionsFile, entry_text
from owl_aic.model.errors import InputError, WriteError

TYPED = '''\
# Decisions of the registry.
version = 1   # do not change

# Emil is a guest.
[[waiver]]    # until June
rule = "only_students"
reason = """
[[keep]]
# not a comment"""

  [[ keep ]]
fact = "<urn:a#b> :p :c"  # asked her

# About the next one.
[[waiver]]
rule = "other"
[waiver.bindings]
x = ":emil"
# the end
'''


def test_each_entry_has_its_line_and_its_comments():
    blocks = DecisionsFile(TYPED, "d.toml").blocks
    assert [(block.kind, block.location.line) for block in blocks] == [("waiver", 5), ("keep", 11), ("waiver", 15)]
    assert [block.comments for block in blocks] == ["# Emil is a guest.\n", "", "# About the next one.\n"]
    assert blocks[2].fields["bindings"] == {"x": ":emil"}
    assert (blocks[2].place_of("rule").line, blocks[2].place_of("bindings").line) == (16, 17)


def test_recording_keeps_every_line_and_adds_an_entry_once():
    new = [entry_text("choice", add=[":a a :B"]), entry_text("waiver", rule="zz", bindings={"é": ":x"})]
    recorded = DecisionsFile(TYPED).with_entries(new)
    lines = iter(recorded.text.splitlines())
    assert all(line in lines for line in TYPED.splitlines())
    assert "# Emil is a guest.\n[[waiver]]" in recorded.text
    assert {"rule": "zz", "bindings": {"é": ":x"}} in tomllib.loads(recorded.text)["waiver"]
    assert recorded.with_entries(new).text == recorded.text
    assert DecisionsFile(TYPED).with_entries([]).text == TYPED


def test_a_dropped_entry_leaves_its_comments():
    file = DecisionsFile(TYPED)
    left = file.with_entries([], without=[block.entry for block in file.blocks]).text
    assert tomllib.loads(left) == {"version": 1}
    comments = ["Emil is a guest.", "until June", "asked her", "About the next one.", "the end"]
    assert [line[2:] for line in left.splitlines() if line.startswith("#")][1:] == comments


@pytest.mark.parametrize("text", ['"</script>\\', "a\x00\x1b[31m\x7f\x85\n\r\t", "\u202e\U000e0001 😀 '''"], ids=ascii)
def test_any_text_stays_text(text):
    entry = entry_text("waiver", rule="r", reason=text)
    assert tomllib.loads(entry)["waiver"] == [{"rule": "r", "reason": text}]
    assert all(line.isprintable() for line in entry.split("\n"))


def test_two_branches_merge(tmp_path):
    def waivers(*names):
        return [entry_text("waiver", rule="r", bindings={"x": f":{name}"}) for name in names]

    base = DecisionsFile().with_entries(waivers("b", "m", "x"))
    for name, file in [
        ("ours", base.with_entries(waivers("c"))),
        ("base", base),
        ("theirs", base.with_entries(waivers("p"))),
    ]:
        (tmp_path / name).write_text(file.text)
    subprocess.run(["git", "merge-file", "ours", "base", "theirs"], cwd=tmp_path, check=True)
    assert (tmp_path / "ours").read_text() == base.with_entries(waivers("c", "p")).text


def test_a_byte_order_mark_and_windows_line_ends_stay(tmp_path):
    (path := tmp_path / "d.toml").write_bytes(b"\xef\xbb\xbfversion = 1\r\n")
    file = DecisionsFile.read(path)
    file.with_entries([entry_text("waiver", rule="r")]).save(path, replacing=file)
    assert path.read_bytes() == b'\xef\xbb\xbfversion = 1\r\n\r\n[[waiver]]\r\nrule = "r"\r\n'


def test_an_edit_made_meanwhile_is_not_overwritten(tmp_path):
    file = DecisionsFile.read(path := tmp_path / "d.toml", missing_ok=True)
    path.write_text(TYPED)
    with pytest.raises(WriteError, match="no decision was saved"):
        file.with_entries([entry_text("waiver", rule="r")]).save(path, replacing=file)
    assert path.read_text() == TYPED


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ('[[keep]]\nfact = ":a a :B"', 1, "starts with `version = 1`"),
        ("\nversion = 2", 2, "version 1, not 2"),
        ("version = true", 1, "not True"),
        ("version = 1\n\n[[keep]]\nfact = :a", 4, "not TOML"),
        ('version = 1\n[[keep]]\nfact = "a', 3, "not TOML"),
        ('version = 1\n\n[waiver]\nrule = "r"', 3, "`waiver` cannot stand here"),
        ('version = 1\n[[keep]]\n[waiver]\nrule = "r"', 2, "its own keys"),
        ("version = 1\n[[keep.more]]", 2, "its own keys"),
    ],
)
def test_a_mistake_in_the_outline_has_its_line(text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        DecisionsFile(text, "d.toml").with_entries([])
    assert (caught.value.file, caught.value.line) == ("d.toml", line)
