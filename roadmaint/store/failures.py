"""The driver's exceptions, put in words that say what to do."""

from collections.abc import Iterator
from contextlib import contextmanager

from neo4j import exceptions

from roadmaint.errors import StoreError

_FULL_DISK = ("no space left", "not enough space", "disk quota", "outofdiskspace")
# After a failed write Neo4j refuses everything, even once there is room again.
_RESTART = "restart the server (for the local one, run `roadmaint db stop`), and try again."
MORE_MEMORY = (
    "For the local server, set ROADMAINT_HEAP_GB to one and a half times what is needed, and run "
    "`roadmaint db stop`; on your own, raise its heap and dbms.memory.transaction.total.max."
)


@contextmanager
def explained(uri: str, *, connected: bool) -> Iterator[None]:
    """Turn whatever the driver raises into a StoreError."""
    try:
        yield
    except (exceptions.Neo4jError, exceptions.DriverError, OSError) as error:
        raise StoreError(explain(error, uri, connected=connected)) from error


def explain(error: Exception, uri: str, *, connected: bool) -> str:
    """Say what went wrong with the server at `uri`."""
    server = f"Neo4j at {uri}"
    if isinstance(error, exceptions.Neo4jError):
        return _refusal(error, server)
    if connected:
        return (
            f"Lost the connection to {server}. What is stored is whole: "
            "check that the server is running, and try again."
        )
    return f"Can't reach {server}. Check that it is running, and that NEO4J_URI is right."


def _refusal(error: exceptions.Neo4jError, server: str) -> str:
    code, message = error.code or "", error.message or ""
    if isinstance(error, exceptions.AuthError) or code.endswith("AuthenticationRateLimit"):
        return (
            f"{server} refused the user name or password. Check NEO4J_USERNAME and NEO4J_PASSWORD."
        )
    if code.endswith("DatabaseNotFound"):
        return f"{server} has no such database. Check NEO4J_DATABASE. ({message})"
    if any(sign in f"{code} {message}".lower() for sign in _FULL_DISK):
        return f"The disk of {server} is full. Free some space, {_RESTART}"
    if code.endswith(("TransactionCommitFailed", "TransactionLogError", "TransactionStartFailed")):
        return (
            f"{server} could not write: its disk may be full, or have been. If not, its log has "
            f"the cause. Make sure that there is room, {_RESTART}"
        )
    if "MemoryPool" in code or "OutOfMemory" in code or "TransactionMemoryLimit" in code:
        return (
            f"{server} has too little memory for this, and nothing was changed. {MORE_MEMORY} "
            "Before you delete a network, you can also delete its plans one by one."
        )
    if code.endswith("Security.Forbidden"):
        return (
            f"{server} does not allow this to your login. docs/database.md lists the privileges "
            f"that roadmaint needs. ({message})"
        )
    if code.endswith("ConstraintValidationFailed"):
        return (
            f"{server} has a constraint that roadmaint's data would break, so nothing was "
            f"stored. Use a database without it. ({message})"
        )
    return f"{server} reported: {message}"
