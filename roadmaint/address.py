"""What it takes to connect to a server."""

import os
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from roadmaint.errors import InputError

SCHEMES = ("bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc")


@dataclass(frozen=True)
class Address:
    """A Neo4j server and its login. Without `database`, the server's default is meant."""

    uri: str
    username: str
    password: str = field(repr=False)
    database: str | None = None

    def __post_init__(self) -> None:
        if "@" in self.uri:
            # Messages show the URI, so one with a password in it must go no further.
            raise InputError(
                "NEO4J_URI must not hold a login. Put it in NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        try:
            parts = urlsplit(self.uri)
            usable = parts.scheme in SCHEMES and parts.netloc and parts.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise InputError(self.malformed)

    @property
    def malformed(self) -> str:
        """The message for a URI that names no server."""
        return (
            f"NEO4J_URI is {self.uri!r}, but must look like bolt://HOST:7687 or neo4j+s://HOST. "
            "Unset it to use the local server."
        )


def address_from_environment() -> Address | None:
    """Return the server that the NEO4J_ variables name, or None if NEO4J_URI is blank."""
    uri = os.environ.get("NEO4J_URI", "").strip()
    if not uri:
        return None
    return Address(
        uri=uri,
        username=os.environ.get("NEO4J_USERNAME") or "neo4j",
        password=os.environ.get("NEO4J_PASSWORD", ""),
        database=os.environ.get("NEO4J_DATABASE") or None,
    )
