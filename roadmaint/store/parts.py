"""How a write appears whole or not at all.

A *part* is one version of a network, of its works or of a plan: a head node, and members whose
`part` property starts with the head's `revision`. It passes through these phases:

    staging    written in batches, without public labels
    current    published, by one transaction under the store's lock
    retired    replaced, but kept while a plan uses it
    discarded  hidden again, and being deleted in batches
"""

import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from roadmaint.errors import StoreError
from roadmaint.progress import SILENT, Progress
from roadmaint.store.database import Database, Row, Transaction

BATCH = 20_000
# Another user's lease may be invisible to us, so only a long silence shows that its writer died.
ABANDONED_SECONDS = 3600


def new_revision() -> str:
    """A token that no other part has."""
    return uuid.uuid4().hex


class StagedPart:
    """A part that is being written."""

    def __init__(self, database: Database, revision: str, progress: Progress) -> None:
        self.revision = revision
        self._database = database
        self._progress = progress

    def write(
        self, name: str, table: str, count: int, rows: Callable[[slice], Sequence[Any]]
    ) -> None:
        """Run a statement on each batch of a table, whose rows are made only as they are needed."""
        for start in range(0, count, BATCH):
            self._progress.step(f"Storing {table}", start, count)
            with self._database.transaction(write=True) as transaction:
                self._touch(transaction)
                transaction.run(
                    name,
                    revision=self.revision,
                    part=f"{self.revision}/{table}",
                    rows=rows(slice(start, min(start + BATCH, count))),
                )
        self._progress.step(f"Storing {table}", count, count)

    @contextmanager
    def publishing(self) -> Iterator[Transaction]:
        """The transaction that makes the part current."""
        with self._database.exclusive() as transaction:
            self._touch(transaction)
            yield transaction

    def _touch(self, transaction: Transaction) -> None:
        if transaction.run("write/touch-part", revision=self.revision) != [{"phase": "staging"}]:
            raise StoreError(
                "Another command took this write for abandoned and cleared it. "
                "Nothing was stored: try again."
            )


@contextmanager
def staging(database: Database, progress: Progress = SILENT) -> Iterator[StagedPart]:
    """Begin a part. Unless it is published, it is cleared on leaving, or by a later sweep."""
    sweep(database)  # first, as leftovers may hold the disk space that this write needs
    revision = new_revision()
    try:
        with database.transaction(write=True, lease=revision) as lease:
            lease.run("read/hold-lease")
            database.run("write/begin-part", revision=revision, writer=database.username)
            yield StagedPart(database, revision, progress)
            with suppress(Exception):  # a lease that lapsed doesn't undo what was published
                lease.raw.close()
    except Exception:
        sweep(database)
        raise
    sweep(database)


def retire(
    transaction: Transaction, revisions: Sequence[str] = (), *, network: str | None = None
) -> None:
    """Take the given parts, or all of a network's, out of use. Needs the store's lock."""
    transaction.run("write/retire", revisions=list(revisions), network=network)
    transaction.run("write/discard-unused")


def sweep(database: Database) -> None:
    """Delete discarded parts and the leftovers of dead writers."""
    # They are all hidden, so a failure here only leaves them to the next sweep.
    with suppress(StoreError):
        discarded = _discarded(database)
        # Relationships cross from part to part, so all of them go before any node does.
        for revision in discarded:
            with database.exclusive() as transaction:
                transaction.run("write/detach-head", revision=revision)
            _drain(database, "write/delete-relationships", revision=revision)
        for revision in discarded:
            _drain(database, "write/delete-members", prefix=revision)
            _drain(database, "write/delete-members", prefix=f"head/{revision}")


def _discarded(database: Database) -> list[str]:
    parts = database.run("read/parts", phases=["staging", "discarded"])
    if not parts:
        return []
    abandoned = _abandoned(database, [part for part in parts if part["phase"] == "staging"])
    with database.exclusive() as transaction:
        if abandoned:
            transaction.run("write/discard-abandoned", revisions=abandoned)
        return [row["revision"] for row in transaction.run("read/parts", phases=["discarded"])]


def _abandoned(database: Database, staged: list[Row]) -> list[str]:
    if not staged:
        return []
    # A lease is taken before its part begins, so no live part is missing from this later list.
    # It is asked for as a write, because in a cluster the leases are on the member that writes.
    with database.transaction(write=True) as transaction:
        leased = {row["revision"] for row in transaction.run("read/leases")}
    return [
        part["revision"]
        for part in staged
        if part["revision"] not in leased
        and (part["writer"] == database.username or part["idle_seconds"] > ABANDONED_SECONDS)
    ]


def _drain(database: Database, name: str, **parameters: str) -> None:
    deleted = BATCH
    while deleted == BATCH:
        with database.exclusive() as transaction:
            deleted = transaction.run(name, batch=BATCH, **parameters)[0]["deleted"]
