"""How a write appears whole or not at all.

A *part* is one version of a network, its works, its periods or a plan: a head node, and members
whose `part` property starts with the head's `revision`. It passes through these phases:

    staging    written in batches, without public labels
    current    published, by one transaction under the store's lock
    retired    replaced, but kept while a plan uses it
    discarded  hidden again, and being deleted in batches
"""

import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from itertools import islice
from typing import Any

from roadmaint.errors import StoreError
from roadmaint.progress import SILENT, Progress
from roadmaint.store.database import FIRST_FORMAT, Database, Row, Transaction

BATCH = 20_000
# Another user's lease may be invisible to us, so only a long silence shows that its writer died.
ABANDONED_SECONDS = 3600

Keys = dict[int, str]  # by position
Relationship = tuple[str, str, str, Row]  # its source's key, type, target's key and properties


class DiscardedError(StoreError):
    """A staged part, or one that it points into, is gone."""


def new_revision() -> str:
    """A token that no other part has."""
    return uuid.uuid4().hex


class StagedPart:
    """A part that is being written. Nodes are named by key, which is Neo4j's element id."""

    def __init__(
        self, database: Database, revision: str, key: str, progress: Progress, *, shares: bool
    ) -> None:
        """`shares`: it points into other parts."""
        self.revision, self.key = revision, key
        self._database = database
        self._progress = progress
        self._shares = shares
        self.format = FIRST_FORMAT  # the oldest that can hold it
        self._labels: dict[str, str] = {}  # by table, under its full name

    def write(
        self,
        name: str,
        what: str,
        rows: Iterable[Any],
        count: int | None,
        /,
        *,
        size: int = BATCH,
        **parameters: Any,
    ) -> list[Row]:
        """Run a statement on each batch of rows, which are drawn only as they are needed."""
        waiting, done, answers = iter(rows), 0, []
        while batch := list(islice(waiting, size)):
            self._progress.step(f"Storing {what}", done, count)
            with self._batch() as transaction:
                self._touch(transaction)
                answers += transaction.run(name, rows=batch, **parameters)
            done += len(batch)
        self._progress.step(f"Storing {what}", done, done)
        return answers

    def table(self, table: str, label: str, **shared: Any) -> Row:
        """Declare a table. Returns the properties that all its members have."""
        self._labels[f"{self.revision}/{table}"] = label
        return shared | {"part": f"{self.revision}/{table}"}

    def members(
        self, table: str, label: str, rows: Iterable[Row], count: int, **shared: Any
    ) -> list[str]:
        """Write a table, and return its members' keys. Each gets its `position`."""
        placed = ({"position": position} | row for position, row in enumerate(rows))
        shared = self.table(table, label, **shared)
        answers = self.write("write/members", table, placed, count, shared=shared)
        return [key for answer in answers for key in answer["keys"]]

    def relate(
        self, what: str, relationships: Iterable[Relationship], *, batch: int = BATCH
    ) -> None:
        """Each must start at this part's head or at one of its members."""
        self.write("write/relationships", what, relationships, None, size=batch)

    def publish(
        self, transaction: Transaction, fields: Row, *, label: str = "RoadmaintPart"
    ) -> None:
        """Make the part current. Needs the store's lock."""
        self._touch(transaction)
        transaction.run("write/publish-head", revision=self.revision, label=label, fields=fields)
        if self.format > FIRST_FORMAT:
            transaction.run("write/raise-format", format=self.format)
        for part, public in self._labels.items():
            transaction.run("write/publish-members", part=part, label=public)

    def _batch(self) -> AbstractContextManager[Transaction]:
        # Two batches that each lock many nodes of one network could deadlock.
        return (
            self._database.exclusive() if self._shares else self._database.transaction(write=True)
        )

    def _touch(self, transaction: Transaction) -> None:
        if transaction.run("write/touch-part", revision=self.revision) != [{"phase": "staging"}]:
            raise DiscardedError(
                "Another command took this write for abandoned and cleared it. "
                "Nothing was stored: try again."
            )


@contextmanager
def staging(
    database: Database, progress: Progress = SILENT, **sources: str | None
) -> Iterator[StagedPart]:
    """Begin a part. Unless it is published, it is cleared on leaving, or by a later sweep.

    `sources` are the revisions of the network, works and periods that it points into. It is
    discarded with them, so that the keys of their members hold while it can be written.
    """
    sweep(database)  # first, as leftovers may hold the disk space that this write needs
    revision = new_revision()
    try:
        with database.transaction(write=True, lease=revision) as lease:
            lease.run("read/hold-lease")
            with database.exclusive() as transaction:
                (head,) = transaction.run(
                    "write/begin-part", revision=revision, writer=database.username, sources=sources
                )
                transaction.run("write/discard-staged", revisions=[])
            yield StagedPart(database, revision, head["key"], progress, shares=bool(sources))
            with suppress(Exception):  # a lease that lapsed doesn't undo what was published
                lease.raw.close()
    except Exception:
        sweep(database)
        raise
    sweep(database)


def keys_of(database: Database, revision: str, table: str, positions: Iterable[int]) -> Keys:
    """The keys of those members of a part that are wanted."""
    if not (wanted := sorted(set(positions))):
        return {}
    (found,) = database.run("read/member-keys", part=f"{revision}/{table}", positions=wanted)
    if len(found["keys"]) < len(wanted):
        raise DiscardedError(f"Some {table} were deleted outside roadmaint. Load them again.")
    return dict(found["keys"])


def retire(
    transaction: Transaction, revisions: Sequence[str] = (), *, network: str | None = None
) -> None:
    """Take the given parts, or all of a network's, out of use. Needs the store's lock."""
    retired = transaction.run("write/retire", revisions=list(revisions), network=network)
    transaction.run("write/discard-staged", revisions=[])
    transaction.run("write/discard-unused")
    transaction.run("write/mark-retired", revisions=[row["revision"] for row in retired])
    transaction.run("write/mark-outdated")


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
            transaction.run("write/discard-staged", revisions=abandoned)
            transaction.run("write/discard-staged", revisions=[])  # those that point into them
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
