"""File operations that are safe against other commands and against being killed."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from roadmaint.errors import StoreError
from roadmaint.progress import Progress


@contextmanager
def locked(path: Path, progress: Progress, waiting: str) -> Iterator[None]:
    """Hold a lock that the system releases if we die; say `waiting` if another holds it."""
    from filelock import FileLock, Timeout  # It imports asyncio, which --help can do without.

    lock = FileLock(path)
    try:
        lock.acquire(timeout=1)
    except Timeout:
        progress.note(waiting)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def write_private(path: Path, text: str) -> None:
    """Write a file whole or not at all, readable by its owner alone from its creation."""
    draft = path.with_name(path.name + ".new")
    draft.unlink(missing_ok=True)
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(descriptor)
    draft.replace(path)


def remove_folder(path: Path) -> None:
    """Remove a folder with all in it, if it is there."""
    if path.exists():
        shutil.rmtree(path)


@contextmanager
def explained(action: str) -> Iterator[None]:
    """Turn the system's errors into a message that says what to do."""
    try:
        yield
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        remedy = "Free some disk space" if full else "Check the path and its permissions"
        raise StoreError(
            f"Could not {action}: {error.strerror or error}{place}. {remedy}. "
            "ROADMAINT_HOME sets the folder of the store, and ROADMAINT_CACHE that of Neo4j itself."
        ) from error
