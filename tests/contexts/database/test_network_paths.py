import sqlite3
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath

from owl_aic.contexts.database.opening import sqlite_uri


def test_a_network_path_has_no_host_for_sqlite_to_refuse(tmp_path):
    assert sqlite_uri(PureWindowsPath(r"\\server\share\a b.db")) == "file:////server/share/a%20b.db"
    assert sqlite_uri(PureWindowsPath(r"C:\a.db")) == "file:///C:/a.db"
    with closing(sqlite3.connect(sqlite_uri(PurePosixPath(f"/{tmp_path}/é?.db")), uri=True)) as connection:
        connection.execute("CREATE TABLE t (c)")
    assert (tmp_path / "é?.db").exists()
