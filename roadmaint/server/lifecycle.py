"""Bringing the server up and down, from whatever state a killed command left behind.

The caller holds the home's lock throughout.
"""

import socket
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import psutil

from roadmaint.errors import StoreError
from roadmaint.progress import Progress
from roadmaint.server import jars, java, process
from roadmaint.server.files import remove_folder
from roadmaint.server.home import LOOPBACK, Home, Launch


def bring_up(home: Home, *, browser: bool, progress: Progress) -> Launch:
    """Return the launch of a server that answers, starting one only if need be."""
    launch = home.last_launch()
    running = process.find(home)
    if running and launch.bolt_port and home.password() and (launch.browser or not browser):
        if launch.pid == running.pid:
            return launch
        with suppress(StoreError):  # If this fails, a fresh start may mend it or will say why.
            return _finish_start(running, home, launch, progress)
    class_path = jars.class_path(browser=browser, progress=progress)
    bring_down(home)
    with suppress(process.PortTakenError):
        return _start(home, class_path, browser, progress)
    return _start(home, class_path, browser, progress)


def bring_down(home: Home) -> bool:
    """Stop the server, and tell whether one was running. Writes nothing: the disk may be full."""
    running = process.find(home)
    if running:
        process.end(running)
    return running is not None


def _start(home: Home, class_path: str, browser: bool, progress: Progress) -> Launch:
    if warning := java.disk_warning(home.root):
        raise StoreError(f"The local Neo4j was not started.{warning}")
    last = home.last_launch()
    with _reserve(last.bolt_port) as bolt, _reserve(last.http_port) as http:
        launch = Launch(bolt.getsockname()[1], http.getsockname()[1], browser, jars.neo4j_version())
        home.configure(launch)
        home.record(launch)
        _prepare_data(home, class_path, progress)
    return _finish_start(process.spawn(home, class_path), home, launch, progress)


def _reserve(preferred_port: int) -> socket.socket:
    """Hold a free port: the last one if possible, so that saved connections go on working."""
    try:
        return socket.create_server((LOOPBACK, preferred_port))
    except OSError:
        return socket.create_server((LOOPBACK, 0))


def _unfinished_mark(home: Home) -> Path:
    """Return the file that marks a new store on which no server has yet answered."""
    return home.data / "unfinished"


def _prepare_data(home: Home, class_path: str, progress: Progress) -> None:
    if _unfinished_mark(home).exists():
        # Neo4j can't recover a store that it was killed while creating. No command has used
        # this one, but another tool might have, so it is set aside rather than deleted.
        aside = home.root / "data.unfinished"
        remove_folder(aside)
        home.data.rename(aside)
    if not home.has_database():
        home.data.mkdir(exist_ok=True)
        _unfinished_mark(home).touch()
    if not home.password():
        home.renew_password()
    if not home.has_database("system"):
        progress.note(f"Setting up a local Neo4j in {home.root}")
        # With @ the tool reads the file, which keeps the password out of process listings.
        arguments = ("dbms", "set-initial-password", f"@{home.password_file.name}")
        java.run_admin(home, class_path, *arguments, action="set the local Neo4j's password")


def _finish_start(server: psutil.Process, home: Home, launch: Launch, progress: Progress) -> Launch:
    try:
        process.await_ready(server, home, launch, progress)
    except StoreError:  # After Ctrl-C it goes on starting, and the next command takes it over.
        process.end(server)
        raise
    _unfinished_mark(home).unlink(missing_ok=True)
    launch = replace(launch, pid=server.pid)
    home.record(launch)
    return launch
