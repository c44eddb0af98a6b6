"""Writing a file for the user."""

import os
from contextlib import suppress
from pathlib import Path

from roadmaint.errors import InputError


def write_file(path: Path, content: bytes) -> Path:
    """A file that is already there is replaced whole or not at all."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"Can't write {path}: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()
    return path
