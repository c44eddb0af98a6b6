"""A connection that something between us and the server drops, and a server's limits."""

import select
import socket
import threading
from contextlib import suppress
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from store.examples import load, save_plan

from roadmaint.errors import InputError
from roadmaint.store import Store, capacity


class Relay:
    """Passes bytes to and from the test server, until told to drop its connections."""

    def __init__(self, listener, uri):
        self.listener, self.sockets = listener, []
        self.target = urlsplit(uri).hostname, urlsplit(uri).port
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with suppress(OSError):
            while True:
                ends = self.listener.accept()[0], socket.create_connection(self.target)
                self.sockets += ends
                threading.Thread(target=self.relay, args=ends, daemon=True).start()

    def relay(self, near, far):
        with near, far, suppress(OSError):
            while data := (ready := select.select([near, far], [], [])[0][0]).recv(65536):
                (far if ready is near else near).sendall(data)

    def drop(self):
        for one in self.sockets:
            with suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)


def test_a_connection_dropped_while_idle_ends_nothing(store, neo4j_address):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        relay = Relay(listener, neo4j_address.uri)
        uri = f"bolt://127.0.0.1:{listener.getsockname()[1]}"
        with Store(replace(neo4j_address, uri=uri)) as far:
            stored = load(far)
            relay.drop()
            plan = save_plan(far, stored)
            relay.drop()
            far.delete_plan(save_plan(far, stored, "other").name)
            relay.drop()
            assert far.read_plan("p") == plan
        assert len(relay.sockets) >= 8
    assert [row["name"] for row in store.plans()] == ["p"]


def test_a_network_beyond_the_servers_memory_is_refused_before_it_is_staged(
    store, ours, monkeypatch
):
    load(store)
    size = ours()
    monkeypatch.setattr(capacity, "_ALWAYS_FITS", 0)
    monkeypatch.setattr(capacity, "BYTES_A_MEMBER", 2**36)
    with pytest.raises(InputError, match=r"Nothing was stored.*ROADMAINT_HEAP_GB"):
        load(store, replace=True)
    assert ours() == size
