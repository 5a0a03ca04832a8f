"""Making a new file stand in for an old one: the same owner, group, permissions, ACL and extended attributes."""

from __future__ import annotations

import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

_ACL = "system.posix_acl_access"


def copy_ownership(old: Path, new: Path) -> list[str]:
    """Returns a notice for each thing that the new file cannot have."""
    status = old.stat()
    notices = _copy_owners(status, new)
    notices += _copy_attributes(old, new)
    mode = stat.S_IMODE(status.st_mode)
    if new.stat().st_gid != status.st_gid:  # another group must not gain the rights of the old one
        mode = (mode & ~stat.S_IRWXG) | ((mode & stat.S_IRWXO) << 3)
    new.chmod(mode)
    if status.st_nlink > 1:
        notices.append(f"it had {status.st_nlink} hard links; only this name has the new content")
    return notices


def _copy_owners(old: os.stat_result, new: Path) -> list[str]:
    if sys.platform == "win32":
        return []
    # One at a time: only root can give a file away, but any member of a group can give it to that group.
    with suppress(OSError):
        os.chown(new, -1, old.st_gid)
    with suppress(OSError):
        os.chown(new, old.st_uid, -1)
    status, notices = new.stat(), []
    if status.st_uid != old.st_uid:
        notices.append(f"it now belongs to you, and no longer to user {old.st_uid}")
    if status.st_gid != old.st_gid:
        notices.append(f"its group is now {status.st_gid}, as you cannot give it to group {old.st_gid}")
    return notices


def _copy_attributes(old: Path, new: Path) -> list[str]:
    """On Linux the ACL is one of the extended attributes. Python cannot read either elsewhere."""
    if sys.platform != "linux":
        return []
    try:
        names = os.listxattr(old)
    except OSError:  # the file system has none
        return []
    with suppress(OSError):
        os.removexattr(new, _ACL)  # inherited from the folder
    lost = []
    for name in sorted(names, key=lambda name: name == _ACL):  # the ACL last, as it may take the right to write
        try:
            os.setxattr(new, name, os.getxattr(old, name))
        except OSError:
            lost.append("its ACL" if name == _ACL else f"its attribute {name}")
    return [f"{what} could not be kept" for what in lost]
