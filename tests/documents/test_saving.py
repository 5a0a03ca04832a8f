import errno
import gzip
import os
import stat

import pytest

from owl_aic.documents import edit, read, write, write_text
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
