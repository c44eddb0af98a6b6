"""What it takes to connect to a server."""

import os
from dataclasses import dataclass, field

from roadmaint.errors import InputError

SCHEMES = ("bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc")


@dataclass(frozen=True)
class Address:
    """A Neo4j server and its login. Without `database`, the server's default is meant."""

    uri: str
    username: str
    password: str = field(repr=False)
    database: str | None = None


def address_from_environment() -> Address | None:
    """Return the server that the NEO4J_ variables name, or None if NEO4J_URI is blank."""
    uri = os.environ.get("NEO4J_URI", "").strip()
    if not uri:
        return None
    if "@" in uri:
        # Messages show the URI, so one with a password in it must go no further.
        raise InputError(
            "NEO4J_URI must not hold a login. Put it in NEO4J_USERNAME and NEO4J_PASSWORD."
        )
    scheme, _, host = uri.partition("://")
    if scheme.lower() not in SCHEMES or not host:
        raise InputError(
            f"NEO4J_URI is {uri!r}, but must look like bolt://HOST:7687 or neo4j+s://HOST. "
            "Unset it to use the local server."
        )
    return Address(
        uri=uri,
        username=os.environ.get("NEO4J_USERNAME") or "neo4j",
        password=os.environ.get("NEO4J_PASSWORD", ""),
        database=os.environ.get("NEO4J_DATABASE") or None,
    )
