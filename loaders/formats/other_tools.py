"""Know the files of other tools by their first bytes, and say what to export from them."""

import gzip
import re
import zlib
from contextlib import suppress
from pathlib import Path

from roadmaint.errors import InputError

_SNIFFED = 4096
_LINKS = "CSV, with from_node, to_node, capacity and free_flow_time"
# A pattern for the start of the file, what that makes it, and the way on.
_KINDS = (
    (rb"\A\W*\$VISION", "a Visum network", f"export its list of links as {_LINKS}"),
    (rb"\A\W*\$(O|V)[MNR]*(;|\s)", "a Visum matrix", "save the matrix as OMX"),
    (
        rb"(?m)^t (nodes|links|matrices|modes|turns)\b",
        "an Emme transaction file",
        f"export the link table as {_LINKS}, and matrices as OMX",
    ),
    (
        rb"(?s)\A\W*<.*(matsim|<network[\s>]|<population[\s>])",
        "a MATSim file",
        f"export its links as {_LINKS} (length over freespeed), and an hour's trips by node",
    ),
    (rb"(?s)\A\W*<.*<net[\s>]", "a SUMO network", f"export its edges as {_LINKS}"),
    (rb"(?s)\A\W*<.*<osm[\s>]|\A.{0,8}OSMHeader", "an OpenStreetMap file", "run osm2gmns on it"),
    (
        rb"\ASQLite format 3",
        "an SQLite database, such as AequilibraE's project",
        "export its links and nodes as CSV or GMNS, and its matrices as OMX",
    ),
    (rb"\A(NET|MAT) PGM=", "a Cube file", "export links as CSV, with A and B, and matrices as OMX"),
)


def first_bytes(path: Path, count: int) -> bytes:
    """Nothing for a pipe, which can be read only once, or for a file that cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(count)
    return b""


def refuse_other_tools(path: Path) -> None:
    if path.suffix.lower() == ".gpkg":  # it starts as any SQLite file does, yet is read
        return
    start = first_bytes(path, _SNIFFED)
    if start.startswith(b"\x1f\x8b"):
        with suppress(OSError, EOFError, zlib.error), gzip.open(path) as stream:
            start = stream.read(_SNIFFED)
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        start = start.replace(b"\0", b"")
    for pattern, kind, way_on in _KINDS:
        if re.search(pattern, start):
            raise InputError(f"{path} is {kind}, which roadmaint does not read; {way_on}.")
