import errno
import gzip
import os
import signal
import stat
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from owl_aic.documents import edit, read, write, write_in_place, write_text
from owl_aic.model.errors import WriteError

OLD, NEW = b"<http://e/a> <http://e/p> <http://e/b> .\n", b"<http://e/a> <http://e/p> <http://e/c> .\n"


def change(path):
    document = read(path)
    return edit(document, [("<http://e/a>", "<http://e/p>", "<http://e/c>")], document.triples)


def test_a_link_is_followed_and_permissions_are_kept(saved, tmp_path):
    target, link = saved(OLD, "real/data.nt"), tmp_path / "link.nt"
    target.chmod(0o640)
    link.symlink_to(target)
    write(change(link), link)
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (NEW, 0o640)


def test_a_new_file_gets_the_usual_permissions(saved, tmp_path):
    write(change(path := saved(OLD)), tmp_path / "new.nt")
    assert (tmp_path / "new.nt").stat().st_mode == path.stat().st_mode


@pytest.mark.parametrize("name", ["data.nt", "other.nt"])
def test_an_input_that_changed_is_refused(name, saved, tmp_path):
    edited = change(path := saved(OLD, "data.nt"))
    before = path.stat()
    path.write_bytes(theirs := OLD.replace(b"/b", b"/z"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(WriteError, match="changed after it was read"):
        write(edited, tmp_path / name)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], theirs)


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left on device"), WriteError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_leaves_the_old_file_and_no_other(failure, raised, saved, tmp_path, monkeypatch):
    def fail(_):
        raise failure

    edited = change(path := saved(OLD))
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write(edited, path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], OLD)


def test_the_name_of_another_file_says_whether_it_is_gzipped(saved, tmp_path):
    zipped = saved(gzip.compress(OLD), "zipped.owl")
    write(change(zipped), tmp_path / "plain.nt")
    write(change(saved(OLD)), tmp_path / "out.nt.gz")
    write(change(zipped), zipped)
    write_text(NEW.decode(), tmp_path / "text.gz")
    assert (tmp_path / "plain.nt").read_bytes() == NEW
    for name in ("out.nt.gz", "zipped.owl", "text.gz"):
        assert gzip.decompress((tmp_path / name).read_bytes()) == NEW


@pytest.mark.parametrize("name", ["absent/out.nt", "."])
def test_a_place_that_cannot_be_written(name, saved, tmp_path):
    with pytest.raises(WriteError, match="cannot write"):
        write(change(saved(OLD)), tmp_path / name)


def in_a_child(script, *arguments, **options):
    preamble = "import os, signal, sys; from owl_aic.documents import write_text\n"
    return subprocess.run([sys.executable, "-c", preamble + script, *map(str, arguments)], timeout=60, **options)


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_is_written_where_it_stands(name, saved):
    log = saved("earlier\n", "log")
    with log.open("a") as stream:
        in_a_child("write_text('new', sys.argv[1])", name, stdout=stream, check=True)
    assert log.read_text() == "earlier\nnew"


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_file_that_the_next_run_does_not_clear(ending, saved, tmp_path):
    path = saved(OLD)
    script = f"os.fsync = lambda _: os.kill(os.getpid(), {int(ending)}); write_text('new', sys.argv[1])"
    assert in_a_child(script, path).returncode == -ending
    assert (path.read_bytes(), len(list(tmp_path.iterdir()))) == (OLD, 1 if ending == signal.SIGTERM else 2)
    write(change(path), path)
    assert list(tmp_path.iterdir()) == [path]


def test_the_temporary_file_of_a_run_that_is_alive_stays(saved, monkeypatch):
    def another_run(_):
        monkeypatch.undo()
        write_text("theirs", path)

    path = saved(OLD)
    monkeypatch.setattr(os, "fsync", another_run)
    write_text("ours", path)
    assert path.read_text() == "ours"


def test_a_hard_link_parts_with_a_notice(saved, tmp_path):
    os.link(path := saved(OLD), tmp_path / "twin")
    assert write(change(path), path) == [f"{path}: it had 2 hard links; only this name has the new content"]


def test_the_acl_and_other_attributes_are_kept(saved):
    path, anyone = saved(OLD), 0xFFFFFFFF
    entries = [(0x01, 6, anyone), (0x02, 6, 4321), (0x04, 0, anyone), (0x10, 6, anyone), (0x20, 0, anyone)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    attributes = {"user.origin": b"survey", "system.posix_acl_access": acl}
    try:
        for name, value in attributes.items():
            os.setxattr(path, name, value)
    except (OSError, AttributeError):
        pytest.skip("this file system has no extended attributes")
    assert write(change(path), path) == []
    assert {name: os.getxattr(path, name) for name in attributes} == attributes


@pytest.mark.skipif(os.getuid() != 0, reason="only root can act as other users")
def test_a_member_of_the_group_keeps_the_group():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shared.nt")
        path.write_bytes(OLD)
        for each, mode in ((folder, 0o770), (path, 0o660)):
            os.chown(each, 4001, 5000)
            os.chmod(each, mode)
        script = "import fcntl; os.setgroups([5000]); os.setgid(4002); os.setuid(4002)\n"
        result = in_a_child(script + "print(write_text('new', sys.argv[1]))", path, capture_output=True, text=True)
        assert "no longer to user 4001" in result.stdout
        assert (path.stat().st_gid, stat.S_IMODE(path.stat().st_mode), path.read_text()) == (5000, 0o660, "new")


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_several_files_are_all_replaced_or_none(step, saved, tmp_path, monkeypatch):
    def fail_the_second(*arguments):
        calls.append(arguments)
        if len(calls) == 2:
            raise OSError(errno.EIO, "Input/output error")
        return real(*arguments)

    paths, calls, real = [saved(OLD, "a.nt"), saved(OLD, "b.nt")], [], getattr(os, step)
    monkeypatch.setattr(os, step, fail_the_second)
    with pytest.raises(WriteError, match=r"b\.nt"):
        write_in_place([change(path) for path in paths])
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == dict.fromkeys(paths, OLD)
    write_in_place([change(path) for path in paths])
    assert [path.read_bytes() for path in paths] == [NEW, NEW]
