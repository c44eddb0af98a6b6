"""Running the dashboard on a socket."""

import errno
import logging
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flask import Flask
from waitress.server import create_server

from roadmaint.errors import InputError

USUAL_PORT = 8765


@contextmanager
def listening(app: Flask, *, bind: str, port: int | None) -> Iterator[Any]:
    """A waitress server that is ready to `run`. Without a port: the usual one, or any if taken."""
    # A page asks for several sections at once, and waitress would warn of each that has to wait.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with _socket(bind, port) as listener:
        server = create_server(app, sockets=[listener], ident="roadmaint")
        try:
            yield server
        finally:
            server.close()


def address_of(bind: str, port: int) -> str:
    """Where a browser on this machine finds it."""
    return f"http://{'[::1]' if ':' in bind else '127.0.0.1'}:{port}/"


def _socket(bind: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in bind else socket.AF_INET
    try:
        where = bind.strip("[]"), USUAL_PORT if port is None else port
        return socket.create_server(where, family=family)
    except OSError as error:
        if error.errno not in (errno.EADDRINUSE, errno.EACCES):
            raise InputError(
                f"Can't listen on {bind!r}, which is no address of this machine. "
                "Leave --bind out, or give another."
            ) from error
        if port is None:
            return _socket(bind, 0)
        raise InputError(
            f"Can't listen on port {port}: {os.strerror(error.errno)}. Try another --port."
        ) from error
