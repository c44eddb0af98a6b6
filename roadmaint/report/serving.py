"""Running the dashboard on a socket."""

import logging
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


def _socket(bind: str, port: int | None) -> socket.socket:
    try:
        return socket.create_server((bind, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _socket(bind, 0)
        raise InputError(
            f"Can't listen on {bind}, port {port}: {error.strerror}. Try another --port."
        ) from error
