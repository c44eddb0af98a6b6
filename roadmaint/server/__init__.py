"""Where Neo4j is: the server that the environment names, or a local one that roadmaint runs."""

from roadmaint.progress import SILENT, Progress
from roadmaint.server.address import Address, address_from_environment
from roadmaint.server.local import LocalServer, ServerStatus

__all__ = ["Address", "LocalServer", "ServerStatus", "locate"]


def locate(progress: Progress = SILENT) -> Address:
    """Return the server that NEO4J_URI names, or else the local one, started if need be."""
    return address_from_environment() or LocalServer().start(progress=progress)
