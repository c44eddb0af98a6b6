"""The local Neo4j that roadmaint runs where the environment names no other."""

from roadmaint.address import Address
from roadmaint.server.local import LocalServer, ServerStatus

__all__ = ["Address", "LocalServer", "ServerStatus"]
