"""Finding networks and plans by name."""

from typing import Literal

from roadmaint.errors import InputError, NameTakenError, NotFoundError
from roadmaint.store.database import Database, Row, Transaction
from roadmaint.wording import listing

Kind = Literal["network", "plan"]
Reader = Database | Transaction

LONGEST_NAME = 200
MOST_LISTED = 20


def heads(reader: Reader, kind: Kind) -> list[Row]:
    """The properties of every network or plan, by name."""
    return [row[kind] for row in reader.run(f"read/{kind}s", name=None)]


def contents(head: Row) -> list[str]:
    """The revisions of the works and periods that a network has, or that a plan was made from."""
    return [head[key] for key in ("works_revision", "periods_revision") if key in head]


def find(reader: Reader, kind: Kind, name: str) -> Row | None:
    """The properties of one network or plan, if it exists."""
    rows = reader.run(f"read/{kind}s", name=name) if name.isprintable() else []
    return rows[0][kind] if rows else None


def require(reader: Reader, kind: Kind, name: str | None) -> Row:
    """Like `find`, but absence is an error that lists the choices. None means the only one."""
    if name is not None and (head := find(reader, kind, name)):
        return head
    stored = heads(reader, kind)
    if name is None and len(stored) == 1:
        return stored[0]
    if stored:
        choices = f"The store has: {listing([head['name'] for head in stored], most=MOST_LISTED)}."
    else:
        command = "load" if kind == "network" else "plan"
        choices = f"The store has no {kind}s: make one with `roadmaint {command}`."
    if name is not None:
        raise NotFoundError(f"There is no {kind} {name!r}. {choices}", kind, name)
    if not stored:
        raise InputError(choices)
    flag = (
        "--network NAME (in a query, --param network=NAME)"
        if kind == "network"
        else "--param plan=NAME"
    )
    raise InputError(f"Say which {kind} is meant, with {flag}. {choices}")


def claim(reader: Reader, kind: Kind, name: str, *, replace: bool) -> Row | None:
    """Check that `name` may be written, and return what it would replace."""
    if not name or name != name.strip() or not name.isprintable() or len(name) > LONGEST_NAME:
        raise InputError(
            f"{name[:LONGEST_NAME]!r} can't name a {kind}: use 1 to {LONGEST_NAME} printable "
            "characters, with no space at either end."
        )
    head = find(reader, kind, name)
    if head and not replace:
        message = f"A {kind} named {name!r} already exists. Use --replace, or choose another name."
        raise NameTakenError(message, kind, name)
    return head
