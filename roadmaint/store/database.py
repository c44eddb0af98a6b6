"""The connection to Neo4j, and transactions that run the statements in `cypher/`."""

import logging
import re
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

import neo4j
from neo4j import exceptions

from roadmaint.address import Address
from roadmaint.errors import StoreError
from roadmaint.store.failures import explained

# The newest that this code reads. A store stays at the first until it holds something that needs
# a later one, so that a release which shares it goes on working for as long as it can.
FORMAT = 3
FIRST_FORMAT = 1
OLDEST_SERVER = (5, 26)
CONNECT_SECONDS = 5
SET_UP_ATTEMPTS = 5
IDLE_SECONDS = 1.0  # a connection unused for longer is tested before it is trusted
RETRIES = 2

Row = dict[str, Any]
T = TypeVar("T")

_CONNECTION_LOST = (
    exceptions.ServiceUnavailable,
    exceptions.SessionExpired,
    exceptions.ConnectionAcquisitionTimeoutError,
)

# Without a handler, Python prints the driver's log of a failure that we go on to explain.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


@cache
def statement(name: str) -> str:
    """The text of a statement, such as `read/nodes`."""
    text = files("roadmaint.cypher").joinpath(f"{name}.cypher").read_text(encoding="utf-8")
    # Every load changes the statistics, and Neo4j would plan each statement again, which takes
    # longer than running it. Hints and subqueries leave these statements only one plan anyway.
    fixed = name.startswith(("read/", "write/")) or name == "queries/optimal-schedule"
    return f"CYPHER replan=skip\n{text}" if fixed else text


@cache
def parameter_names(name: str) -> frozenset[str]:
    """The parameters that a statement uses."""
    return frozenset(re.findall(r"\$(\w+)", statement(name)))


def _used(name: str, parameters: Row) -> Row:
    """Neo4j would compile a statement again for a parameter that it doesn't even use."""
    return {key: value for key, value in parameters.items() if key in parameter_names(name)}


def _rows(result: neo4j.Result) -> list[Row]:
    keys = result.keys()
    return [dict(zip(keys, record, strict=True)) for record in result]


class Transaction:
    """Runs statements by name."""

    def __init__(self, raw: neo4j.Transaction) -> None:
        self.raw = raw

    def run(self, name: str, /, **parameters: Any) -> list[Row]:
        """Run one statement to its end."""
        return _rows(self.raw.run(statement(name), _used(name, parameters)))


class Database:
    """A checked connection. If it is lost, only what is safe to repeat is tried on a new one."""

    def __init__(self, address: Address) -> None:
        self.username = address.username
        self._address = address
        self._connected = False
        self._driver = _driver(address)
        # Lets a read on a cluster see this connection's earlier writes.
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        try:
            self._open()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Close every connection."""
        self._driver.close()

    @contextmanager
    def transaction(
        self, *, write: bool = False, lease: str | None = None, warnings: bool = False
    ) -> Iterator[Transaction]:
        """Commit on leaving, unless by an exception. A `lease` tags it and lifts its time limit."""
        metadata, timeout = ({"roadmaint_lease": lease}, 0) if lease else (None, None)

        def begin() -> tuple[ExitStack, neo4j.Transaction]:
            with self._explained(), ExitStack() as stack:
                session = stack.enter_context(self._session(write=write, warnings=warnings))
                raw = stack.enter_context(session.begin_transaction(metadata, timeout))
                return stack.pop_all(), raw

        ending, raw = self.retrying(begin)
        with self._explained(), ending:
            yield Transaction(raw)

    @contextmanager
    def exclusive(self) -> Iterator[Transaction]:
        """A write transaction that no other exclusive one overlaps, from any process."""
        with self.transaction(write=True) as transaction:
            transaction.run("write/lock-store", format=FIRST_FORMAT)
            yield transaction

    def run(self, name: str, /, **parameters: Any) -> list[Row]:
        """Run one statement that may be repeated, in a transaction of its own."""

        def once() -> list[Row]:
            with self._explained(), self._session(write=not name.startswith("read/")) as session:
                return _rows(session.run(statement(name), _used(name, parameters)))

        return self.retrying(once)

    def retrying(self, action: Callable[[], T]) -> T:
        """For an action that does no harm if it is done twice."""
        for _ in range(RETRIES if self._connected else 0):
            try:
                return action()
            except StoreError as error:
                if not isinstance(error.__cause__, _CONNECTION_LOST):
                    raise
        return action()

    def compile(self, name: str, /, **parameters: Any) -> None:
        """Have the server plan a statement for parameters of these types. Nothing is run."""
        with self.transaction(write=True) as transaction:
            transaction.raw.run(f"EXPLAIN {statement(name)}", parameters).consume()

    def _explained(self) -> AbstractContextManager[None]:
        return explained(self._address.uri, connected=self._connected)

    def _session(self, *, write: bool, warnings: bool = False) -> neo4j.Session:
        return self._driver.session(
            database=self._address.database,
            default_access_mode=neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS,
            bookmark_manager=self._bookmarks,
            fetch_size=-1,
            notifications_min_severity="WARNING" if warnings else "OFF",
        )

    def _open(self) -> None:
        (found,) = self.run("read/versions")
        self._connected = True
        check_versions(found["server"], found["format"])
        if found["unmarked"]:
            # A login that may only read can do without the mark.
            with suppress(StoreError), self.exclusive() as transaction:
                transaction.run("write/mark-outdated")
                transaction.run("write/add-slots")
        if found["format"] is not None:
            return
        for attempt in range(1, SET_UP_ATTEMPTS + 1):
            try:
                self._set_up()
                return
            except StoreError as error:
                # Another command may be making the same schema at this moment.
                if attempt == SET_UP_ATTEMPTS or not _is_schema_race(error.__cause__):
                    raise
                time.sleep(0.1 * attempt)

    def _set_up(self) -> None:
        for name in ("store-constraint", "part-index", "await-index"):
            self.run(f"schema/{name}")
        self.run("write/lock-store", format=FIRST_FORMAT)  # last, as it marks the store ready


def check_versions(server: str, store_format: int | None) -> None:
    """Refuse a server that is too old, and a store that is too new."""
    if tuple(int(number) for number in re.findall(r"\d+", server)[:2]) < OLDEST_SERVER:
        raise StoreError(f"This server is Neo4j {server}; roadmaint needs 5.26 or later.")
    if store_format is not None and store_format > FORMAT:
        raise StoreError(
            f"The store has format {store_format}, written by a newer roadmaint; this one reads "
            f"format {FORMAT}. Upgrade roadmaint. Nothing was changed."
        )


def _is_schema_race(error: BaseException | None) -> bool:
    return isinstance(error, exceptions.Neo4jError) and (
        isinstance(error, exceptions.TransientError) or ".Schema." in (error.code or "")
    )


def _driver(address: Address) -> neo4j.Driver:
    try:
        return neo4j.GraphDatabase.driver(
            address.uri,
            auth=(address.username, address.password),
            connection_timeout=CONNECT_SECONDS,
            connection_acquisition_timeout=CONNECT_SECONDS + 3,
            notifications_min_severity="OFF",
            liveness_check_timeout=IDLE_SECONDS,
            telemetry_disabled=True,
        )
    except (exceptions.ConfigurationError, ValueError):
        raise StoreError(address.malformed) from None
