import random
import subprocess

from owl_aic.reports.diff import git_diff


def test_no_change_is_no_patch():
    assert git_diff("a.ttl", b"same\n", b"same\n") == b""


def test_git_applies_random_edits(tmp_path):
    chance = random.Random(5)
    patch, expected = b"", {}

    def line():
        return chance.choice([b"\n", b"same\n", b"same\r\n", b"--- x\n", b"a\rb\n", b"%d\n" % chance.randrange(10**6)])

    for number in range(200):
        old = [line() for _ in range(chance.randrange(1, 60))]
        new = list(old)
        for _ in range(chance.randrange(1, 6)):
            start = chance.randrange(len(new) + 1)
            new[start : start + chance.randrange(3)] = [line() for _ in range(chance.randrange(3))]
        if chance.random() < 0.1:
            chance.shuffle(new)
        before, after = (b"".join(lines) + chance.choice([b"", b"", b"end", b"\0"]) for lines in (old, new))
        (tmp_path / f"{number}\t.ttl").write_bytes(before)
        patch += git_diff(f"{number}\t.ttl", before, after)
        expected[f"{number}\t.ttl"] = after
    subprocess.run(["git", "apply"], input=patch, cwd=tmp_path, check=True, capture_output=True)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == expected


def test_a_large_file_gets_only_the_lines_that_change():
    old = [b"%d\n" % number for number in range(100_000)]
    new = [line for number, line in enumerate(old) if number % 100]
    lines = git_diff("a.nt", b"".join(old), b"".join(new)).splitlines()[3:]
    assert [line[:1] for line in lines if line[:1] in b"+-"] == [b"-"] * 1000
