import socket

import pytest
from flask import Flask

from roadmaint.errors import InputError
from roadmaint.report.serving import address_of, listening


def test_the_loopback_of_ipv6_is_served_or_else_named_as_the_cause():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        with pytest.raises(InputError, match="no address of this machine"):
            listening(Flask(__name__), bind="::1", port=0).__enter__()
        return
    with listening(Flask(__name__), bind="::1", port=0) as server:
        assert address_of("::1", server.effective_port).startswith("http://[::1]:")
        socket.create_connection(("::1", int(server.effective_port))).close()


def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"port {port}"):
            listening(Flask(__name__), bind="127.0.0.1", port=port).__enter__()
