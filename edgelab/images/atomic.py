"""Write a file completely or not at all."""

import contextlib
import os
import time
import uuid
from pathlib import Path

_ABANDONED_AFTER = 3600  # seconds; a younger draft may belong to a run that is still going


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside `path` and then rename, so that a failure leaves the old file as it was."""
    draft = path.with_name(f".edgelab-{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        # The draft's name would mean nothing to the reader of the message.
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        if draft.exists():
            draft.unlink()


def remove_abandoned_drafts(folder: Path) -> None:
    """Delete what `write_atomically` left in `folder` when its process was killed."""
    for draft in folder.glob(f".edgelab-{'[0-9a-f]' * 32}.part"):
        with contextlib.suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER:
                draft.unlink()
