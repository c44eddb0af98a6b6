"""The server's process: found, spawned, awaited and ended."""

import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil

from roadmaint.address import Address
from roadmaint.errors import StoreError
from roadmaint.progress import Progress
from roadmaint.server import java
from roadmaint.server.home import Home, Launch

MAIN_CLASS = "org.neo4j.server.CommunityEntryPoint"
POLL_SECONDS = 0.1
START_SECONDS = 600  # Recovery of a large store on a busy machine takes minutes.
ANSWER_SECONDS = 30  # The port opens after the databases, so they should answer at once.
STOP_SECONDS = 30

# Windows has no SIGTERM. Java shuts down cleanly on Ctrl-C, which only a process that is
# attached to its console can send.
WINDOWS_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
if kernel.AttachConsole(int(sys.argv[1])):
    kernel.SetConsoleCtrlHandler(None, True)
    kernel.GenerateConsoleCtrlEvent(0, 0)
"""


class PortTakenError(StoreError):
    """Another program took the port between our choosing and Neo4j's opening it."""


def find(home: Home) -> psutil.Process | None:
    """Return the process that serves `home`.

    The recorded id is only a short cut: it may have been reused, or a command may have been
    killed before it could record one. The command line decides.
    """
    if pid := home.last_launch().pid:
        with suppress(psutil.Error):
            if _serves(recorded := psutil.Process(pid), home):
                return recorded
    return next((process for process in psutil.process_iter() if _serves(process, home)), None)


def _serves(process: psutil.Process, home: Home) -> bool:
    try:
        return {MAIN_CLASS, f"--home-dir={home.root}"} <= set(process.cmdline())
    except psutil.Error:
        return False


def spawn(home: Home, class_path: str) -> psutil.Process:
    """Start the server apart from our terminal and pipes, so that it outlives this command."""
    arguments = (f"--home-dir={home.root}", f"--config-dir={home.conf}")
    if home.server_log.exists():  # An old error must not be taken for this start's.
        home.server_log.replace(home.server_log.with_suffix(".previous.log"))
    with home.console_log.open("wb") as log:
        child = subprocess.Popen(
            java.command(class_path, MAIN_CLASS, *arguments),
            cwd=home.root,
            env=java.environment(home),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            start_new_session=True,  # Ignored on Windows, where a hidden console does the same.
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    process = psutil.Process(child.pid)
    # A long-lived caller would otherwise keep a zombie for each server that has ended.
    threading.Thread(target=child.wait, daemon=True).start()
    return process


def await_ready(process: psutil.Process, home: Home, launch: Launch, progress: Progress) -> None:
    """Return once the server answers a query, or raise the reason why it never will."""
    ports = {launch.bolt_port, launch.http_port} if launch.browser else {launch.bolt_port}
    deadline = time.monotonic() + START_SECONDS
    progress.step("Starting Neo4j", 0, None)
    # Asking the process, not the port, keeps the password from a stranger who has taken it.
    while not ports <= _listening_ports(process):
        if not _is_alive(process):
            raise _failure(home)
        if java.disk_warning(home.root):  # On a full disk Neo4j neither starts nor ends.
            raise _failure(home, "it has no room to write.")
        if time.monotonic() > deadline:
            raise _failure(home, f"it was not ready after {START_SECONDS} s.")
        time.sleep(POLL_SECONDS)
    _await_answer(process, home, home.address(launch))
    progress.step("Starting Neo4j", 1, 1)


def _listening_ports(process: psutil.Process) -> set[int]:
    try:
        sockets = process.net_connections("tcp")
    except psutil.Error:
        return set()
    return {socket.laddr.port for socket in sockets if socket.status == psutil.CONN_LISTEN}


def _await_answer(process: psutil.Process, home: Home, address: Address) -> None:
    from neo4j import GraphDatabase
    from neo4j.exceptions import AuthError, DriverError, Neo4jError

    deadline = time.monotonic() + ANSWER_SECONDS
    with GraphDatabase.driver(address.uri, auth=(address.username, address.password)) as driver:
        while _is_alive(process):
            try:
                with driver.session(database=address.database) as session:
                    session.run("RETURN 1").consume()
            except AuthError:
                raise StoreError(
                    f"The local Neo4j refuses the password in {home.password_file}. "
                    "Delete that file and run the command again: a new password is made, "
                    "and the data is kept."
                ) from None
            except (DriverError, Neo4jError) as error:
                if time.monotonic() > deadline:
                    raise _failure(home, java.cause_in(str(error))) from error
                time.sleep(POLL_SECONDS)
            else:
                return
    raise _failure(home)


def _failure(home: Home, cause: str | None = None) -> StoreError:
    logs = (log for log in (home.console_log, home.server_log) if log.exists())
    output = "\n".join(log.read_text(encoding="utf-8", errors="replace") for log in logs)
    kind = PortTakenError if "already in use" in output else StoreError
    return kind(
        f"The local Neo4j did not start: {cause or java.cause_in(output)}"
        f"{java.disk_warning(home.root)} Its logs are in {home.server_log.parent}."
    )


def end(process: psutil.Process) -> None:
    """Stop the server: cleanly if it will, and by force if not. Neo4j recovers from either."""
    try:
        if sys.platform == "win32":
            ctrl_c = [sys.executable, "-I", "-c", WINDOWS_CTRL_C, str(process.pid)]
            subprocess.run(ctrl_c, check=False)
        else:
            process.terminate()
        if not _ends_in_time(process):
            process.kill()
            _ends_in_time(process)
    except psutil.NoSuchProcess:
        pass
    except psutil.AccessDenied:
        raise StoreError(
            f"The local Neo4j (process {process.pid}) belongs to another user, who must stop it."
        ) from None


def _ends_in_time(process: psutil.Process) -> bool:
    deadline = time.monotonic() + STOP_SECONDS
    while _is_alive(process) and time.monotonic() < deadline:
        time.sleep(POLL_SECONDS)
    return not _is_alive(process)


def _is_alive(process: psutil.Process) -> bool:
    # In a container without an init process, a server that has ended stays a zombie for ever.
    # But it is called one as soon as its first thread ends, while the others still hold its port.
    try:
        return process.is_running() and (
            process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1
        )
    except psutil.NoSuchProcess:
        return False
