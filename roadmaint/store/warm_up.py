"""Having a new server compile the store's statements before a command waits for them.

A server that has just started takes longer to compile them than to store a city. A command
meets them one at a time, whereas here they are compiled side by side.
"""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from typing import Any

from roadmaint.address import Address
from roadmaint.errors import StoreError
from roadmaint.progress import SILENT, Progress
from roadmaint.store.database import Database, parameter_names

THREADS = 2

# What loading, replacing and pulling a network run, and the query that follows most plans.
STATEMENTS = (
    "read/networks",
    "read/parts",
    "read/hold-lease",
    "write/begin-part",
    "write/touch-part",
    "write/members",
    "write/links",
    "write/demand",
    "write/discard-staged",
    "read/member-keys",
    "write/relationships",
    "write/publish-head",
    "write/publish-members",
    "read/nodes",
    "read/links",
    "read/demand",
    "read/works",
    "write/retire",
    "write/discard-unused",
    "write/mark-retired",
    "write/mark-outdated",
    "write/detach-head",
    "write/delete-relationships",
    "write/delete-members",
    "queries/optimal-schedule",
)
# Neo4j keeps a plan for each combination of parameter types. Those not named here are text.
_SAMPLES: dict[str, Any] = {
    "batch": 1,
    "fields": {},
    "phases": [""],
    "revisions": [""],
    "rows": [],
    "shared": {},
    "sources": {},
    "positions": [0],
    "zones": [""],
}


def warm_up(address: Address, progress: Progress = SILENT) -> None:
    """Set the store up if it is new, and compile the usual statements without running them."""
    progress.step("Preparing the store", 0, None)
    # The server is up, and a command that meets the fault explains it.
    with suppress(StoreError), closing(Database(address)) as database:
        pool = ThreadPoolExecutor(THREADS)
        try:
            list(pool.map(lambda name: database.compile(name, **_samples(name)), STATEMENTS))
        finally:
            pool.shutdown(cancel_futures=True)
    progress.step("Preparing the store", 1, 1)


def _samples(name: str) -> dict[str, Any]:
    samples = {key: _SAMPLES.get(key, "") for key in parameter_names(name)}
    return samples | {"network": None} if name == "write/retire" else samples
