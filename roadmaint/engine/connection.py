"""Reaching the store."""

from roadmaint.address import Address, address_from_environment
from roadmaint.progress import SILENT, Progress
from roadmaint.server import LocalServer
from roadmaint.store import Store
from roadmaint.store.warm_up import warm_up


def locate(progress: Progress = SILENT) -> Address:
    """The server that the environment names, or else the local one, started if need be."""
    return address_from_environment() or LocalServer().start(progress=progress, prepare=warm_up)


def open_store(progress: Progress) -> Store:
    return Store(locate(progress))
