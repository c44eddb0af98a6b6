"""Moving the local store to and from one file. The caller holds the home's lock throughout."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from roadmaint.errors import InputError, StoreError
from roadmaint.progress import Progress
from roadmaint.server import jars, java
from roadmaint.server.files import remove_folder
from roadmaint.server.home import DATABASE, Home, Launch
from roadmaint.server.lifecycle import bring_down, bring_up


def back_up(home: Home, target: Path, progress: Progress) -> None:
    """Write the store to `target`, which appears whole or not at all."""
    class_path = jars.class_path(progress=progress)
    with (
        tempfile.TemporaryDirectory(prefix=".roadmaint-", dir=target.parent) as scratch,
        _paused(home, progress),
    ):
        arguments = ("database", "dump", DATABASE, f"--to-path={scratch}")
        try:
            java.run_admin(home, class_path, *arguments, action="back up the store")
        except java.AdminError as error:
            if "recover" not in error.output.lower():
                raise
            # The server was killed, and only a start can replay its log.
            bring_up(home, browser=False, progress=progress)
            bring_down(home)
            java.run_admin(home, class_path, *arguments, action="back up the store")
        Path(scratch, f"{DATABASE}.dump").replace(target)


def restore(home: Home, source: Path, progress: Progress) -> None:
    """Replace the store by the backup. The old one is kept until a server runs on the new."""
    staging = Home(home.root / "restoring")
    try:
        _unpack(source, staging, progress)
        browser = home.last_launch().browser
        with _paused(home, progress) as was_running:
            try:
                home.data.mkdir(exist_ok=True)
                home.data.rename(_old_data(home))
                staging.data.rename(home.data)
                bring_up(home, browser=was_running and browser, progress=progress)
                _old_data(home).rename(staging.data)  # This one step makes the restore final.
            finally:
                undo_unfinished_restore(home)
    finally:
        shutil.rmtree(staging.root, ignore_errors=True)


def undo_unfinished_restore(home: Home) -> None:
    """Put the old store back if a restore failed, or was killed, before it was final."""
    if _old_data(home).exists():
        bring_down(home)
        remove_folder(home.data)
        _old_data(home).rename(home.data)


def _old_data(home: Home) -> Path:
    return home.root / "data.before-restore"


def _unpack(source: Path, staging: Home, progress: Progress) -> None:
    class_path = jars.class_path(progress=progress)
    remove_folder(staging.root)
    staging.create()
    staging.configure(Launch())
    arguments = ("database", "load", DATABASE, "--from-stdin")
    with source.open("rb") as dump:
        try:
            java.run_admin(staging, class_path, *arguments, action=f"restore {source}", stdin=dump)
        except java.AdminError as error:
            if "No space left" in error.output or java.disk_warning(staging.root):
                raise StoreError(f"{error} The store is unchanged.") from error
            raise InputError(
                f"{error} It must be a whole file made by `roadmaint db backup`. "
                "The store is unchanged."
            ) from error
    if not staging.has_database():
        raise InputError(f"{source} holds no database. The store is unchanged.")


@contextmanager
def _paused(home: Home, progress: Progress) -> Iterator[bool]:
    """Stop the server, yield whether it was running, and afterwards leave it as it was."""
    browser = home.last_launch().browser
    was_running = bring_down(home)
    try:
        yield was_running
    finally:
        if was_running:
            bring_up(home, browser=browser, progress=progress)
        else:
            bring_down(home)
