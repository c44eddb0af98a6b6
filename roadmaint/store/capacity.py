"""How large a network the server can take. One transaction must swap it for another, whole."""

import math
import re
from contextlib import suppress

from roadmaint.errors import InputError, StoreError
from roadmaint.store.database import Database
from roadmaint.store.failures import MORE_MEMORY

# Measured on Neo4j 5.26, with a margin: to publish one node, link or work, and retire another.
BYTES_A_MEMBER = 3_500
_ALWAYS_FITS = 20_000  # members; asking would take longer than storing them
_SIZE = re.compile(r"([\d.]+)([KMGT]?)i?B")


def require_room(database: Database, members: int) -> None:
    """Refuse what could not be published, or could not later be replaced."""
    if members > _ALWAYS_FITS and members > (most := most_members(database)):
        raise InputError(
            f"This network has {members:,} nodes, links and works, and the server's memory "
            f"allows {most:,}. Nothing was stored. It needs "
            f"{members * BYTES_A_MEMBER / 2**30:.1f} GB for one transaction. {MORE_MEMORY}"
        )


def most_members(database: Database) -> float:
    """Infinite where the server has no limit, or does not show it to this login."""
    limits = []
    with suppress(StoreError):
        for row in database.run("read/transaction-memory"):
            if size := _SIZE.fullmatch((row["value"] or "").replace(",", ".")):
                limits.append(float(size[1]) * 1024 ** " KMGT".index(size[2] or " "))
    return min((int(limit // BYTES_A_MEMBER) for limit in limits if limit), default=math.inf)
