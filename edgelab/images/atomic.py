"""Write a file completely or not at all."""

import contextlib
import errno
import os
import stat
import time
import uuid
from pathlib import Path

_ABANDONED_AFTER = 3600  # seconds; a younger draft may belong to a run that is still going


def write_atomically(path: Path, content: bytes, *, keep_links: bool = False) -> None:
    """Write beside `path` and then rename, so that a failure leaves the old file as it was.

    With `keep_links`, write as a user expects: through a link, and not to a read-only file.
    """
    target = Path(os.path.realpath(path)) if keep_links else path
    draft = target.with_name(f".edgelab-{uuid.uuid4().hex}.part")
    try:
        old = target.stat() if target.is_file() else None
        if keep_links and old and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "The file is read-only")
        with draft.open("xb") as file:
            if old:
                _inherit(draft, old)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if keep_links and old and old.st_nlink > 1:  # renaming would part it from its other names
            draft.unlink()  # which has shown that there is room
            with target.open("r+b") as file:
                file.write(content)
                file.truncate()
        else:
            draft.replace(target)
    except OSError as error:
        # The draft's name would mean nothing to the reader of the message.
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        if draft.exists():
            draft.unlink()


def _inherit(draft: Path, old: os.stat_result) -> None:
    """Give `draft` the permissions of the file that it replaces, as far as the system allows."""
    if hasattr(os, "chown"):
        for owner in (-1, old.st_uid):
            with contextlib.suppress(OSError):
                os.chown(draft, owner, old.st_gid)
    with contextlib.suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def remove_abandoned_drafts(folder: Path) -> None:
    """Delete what `write_atomically` left in `folder` when its process was killed."""
    for draft in folder.glob(f".edgelab-{'[0-9a-f]' * 32}.part"):
        with contextlib.suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER:
                draft.unlink()
