"""Reaching the store."""

from roadmaint.progress import Progress
from roadmaint.server import locate
from roadmaint.store import Store


def open_store(progress: Progress) -> Store:
    """The server that the environment names, or else the local one, started if need be."""
    return Store(locate(progress))
