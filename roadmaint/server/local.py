"""The Neo4j Community server that roadmaint sets up and runs for its user."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

import platformdirs

from roadmaint.address import Address
from roadmaint.errors import InputError
from roadmaint.progress import SILENT, Progress
from roadmaint.server import backups, jars, lifecycle, process
from roadmaint.server.files import explained, locked
from roadmaint.server.home import LOOPBACK, USERNAME, Home


@dataclass(frozen=True)
class ServerStatus:
    """The local server's state. `uri` and `browser_url` are None while they are not served."""

    running: bool
    uri: str | None
    username: str
    password_file: Path
    version: str
    browser_url: str | None
    home: Path


class LocalServer:
    """The server whose data is under `home`: by default ROADMAINT_HOME, or the user's data folder.

    It is a separate process, which stays up until it is stopped. Any number of commands may
    call these methods at once.
    """

    def __init__(self, home: Path | None = None) -> None:
        folder = (
            home
            or os.environ.get("ROADMAINT_HOME")
            or platformdirs.user_data_dir("roadmaint", appauthor=False)
        )
        self.home = Path(folder).expanduser().resolve()
        self._files = Home(self.home / "neo4j")

    def start(
        self,
        *,
        browser: bool = False,
        progress: Progress = SILENT,
        prepare: Callable[[Address, Progress], None] | None = None,
    ) -> Address:
        """Return the server's address, after downloading, setting up and starting it as needed.

        With `browser`, a server that runs without Neo4j Browser is restarted with it.
        `prepare` is called if this call had to start the server.
        """
        with self._exclusively("start the local Neo4j", progress):
            before = self._files.last_launch()
            launch = lifecycle.bring_up(self._files, browser=browser, progress=progress)
            address = self._files.address(launch)
        if prepare and launch.pid != before.pid:
            prepare(address, progress)
        return address

    def stop(self) -> bool:
        """Stop the server, and tell whether it was running."""
        with explained("stop the local Neo4j"):
            if not self._files.root.is_dir():
                return lifecycle.bring_down(self._files)  # Its folder may have been deleted.
            with locked(self._files.lock_file, SILENT, ""):
                return lifecycle.bring_down(self._files)

    def status(self) -> ServerStatus:
        """Describe the server, without starting or writing anything."""
        with explained("read the local Neo4j's state"):
            running = process.find(self._files) is not None
            launch = self._files.last_launch()
        query = urlencode({"connectURL": launch.uri})
        browser_url = f"http://{LOOPBACK}:{launch.http_port}/browser/?{query}"
        return ServerStatus(
            running=running,
            uri=launch.uri if running and launch.bolt_port else None,
            username=USERNAME,
            password_file=self._files.password_file,
            version=launch.version if running and launch.version else jars.neo4j_version(),
            browser_url=browser_url if running and launch.browser else None,
            home=self.home,
        )

    def backup(self, path: Path, *, progress: Progress = SILENT) -> None:
        """Write the whole store to a new file. A running server is stopped meanwhile."""
        path = Path(path).absolute()
        with self._exclusively("back up the store", progress):
            if path.exists():
                raise InputError(f"{path} exists already. Name a new file for the backup.")
            if not path.parent.is_dir():
                raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
            if not self._files.has_database():
                raise InputError(f"There is no store in {self.home} to back up.")
            backups.back_up(self._files, path, progress)

    def restore(self, path: Path, *, replace: bool = False, progress: Progress = SILENT) -> None:
        """Make a backup the store. If that fails, the old store is left whole."""
        path = Path(path).absolute()
        with self._exclusively("restore the store", progress):
            if not path.is_file():
                raise InputError(f"There is no backup file {path}.")
            if self._files.has_database() and not replace:
                raise InputError(
                    f"There is a store in {self.home} already. Add --replace to overwrite all "
                    "of it, or set ROADMAINT_HOME to another folder."
                )
            backups.restore(self._files, path, progress)

    @contextmanager
    def _exclusively(self, action: str, progress: Progress) -> Iterator[None]:
        waiting = "Waiting for another command that is setting up or copying the local Neo4j"
        with explained(action):
            self._files.create()
            with locked(self._files.lock_file, progress, waiting):
                backups.undo_unfinished_restore(self._files)
                yield
