"""Read the TNTP format of the Transportation Networks for Research collection."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TextIO

from roadmaint.errors import InputError
from roadmaint.loaders.tables.messages import Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Row, Table
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote

Lines = Iterable[tuple[int, str]]

_TAG = re.compile(r"<([^<>]+)>(.*)")
_NUMERIC_TAGS = ("FIRST THRU NODE", "NUMBER OF LINKS", "TOTAL OD FLOW")
_LINK_FIELDS = (
    *("from_node", "to_node", "capacity", "length", "free_flow_time"),
    *("b", "power", "speed", "toll"),
)
_FEWEST_LINK_FIELDS = 5


def is_tntp(stream: TextIO, path: Path) -> bool:
    start = stream.read(4000).upper()
    stream.seek(0)
    tagged = "<END OF METADATA>" in start or "<NUMBER OF " in start
    return tagged or ".tntp" in path.name.lower()


def read_tntp(
    stream: TextIO, path: Path, schema: Schema, options: LoadOptions
) -> tuple[Table, dict[str, float]]:
    """A table of links, demand or nodes, and the numbers that its metadata declare."""
    problems = Problems(path)
    declared: dict[str, float] = {}
    lines = _content(stream, declared, problems)
    names: tuple[str, ...]
    rows: Iterable[Row]
    if schema.kind == "links":
        names, rows = _LINK_FIELDS, _link_rows(list(lines), path, problems)
    elif schema.kind == "demand":
        names, rows = ("origin", "destination", "trips"), _trip_rows(lines, path, problems)
    elif schema.kind == "nodes":
        names, rows = ("node_id", "x", "y"), _node_rows(lines, problems)
    else:
        raise InputError(f"{path} is a TNTP file, which cannot hold {schema.kind}; use CSV")
    positions = {name: position for position, name in enumerate(names) if name in schema.columns}
    options = replace(options, decimal="point")  # the flag is meant for other files
    return Table(path, schema, positions, rows, options=options, problems=problems), declared


def _content(stream: TextIO, declared: dict[str, float], problems: Problems) -> Lines:
    for line, raw in enumerate(stream, 1):
        text = raw.partition("~")[0].strip()
        if tag := _TAG.match(text):
            name, value = " ".join(tag[1].upper().split()), tag[2].strip()
            if name in _NUMERIC_TAGS:
                try:
                    declared[name] = float(value)
                except ValueError:
                    problems.add(line, f"<{name}> {quote(value)} is not a number")
        elif text := text.rstrip("; \t"):
            yield line, text


def _link_rows(lines: list[tuple[int, str]], path: Path, problems: Problems) -> Iterator[Row]:
    if not lines:
        return
    if lines[0][1].lower().startswith("origin"):
        raise InputError(f"{path} holds trips, not links; give it with --demand")
    usual = Counter(len(text.split()) for _, text in lines).most_common(1)[0][0]
    width = max(usual, _FEWEST_LINK_FIELDS)
    padding = [""] * len(_LINK_FIELDS)
    for line, text in lines:
        fields = text.split()
        # Only the tabs show which field is empty.
        if len(fields) < width and text.count("\t") == width - 1:
            fields = text.split("\t")
        if len(fields) == width:
            yield line, fields + padding
        else:
            problems.add(line, f"{len(fields)} fields, where a link has {width}")


def _trip_rows(lines: Lines, path: Path, problems: Problems) -> Iterator[Row]:
    origin = None
    for line, text in lines:
        if text[:6].lower() == "origin":
            origin, text, *_ = [*text[6:].split(maxsplit=1), "", ""]
        if origin is None:
            raise InputError(f"{path}, line {line}: expected 'Origin' and a node: {quote(text)}")
        words = text.replace(";", " ").replace(":", " : ").split()
        if len(words) % 3 or words[1::3].count(":") * 3 != len(words):
            problems.add(line, f"expected 'destination : trips;' but found {quote(text)}")
            continue
        for row in zip(itertools.repeat(origin), words[::3], words[2::3]):
            yield line, row


def _node_rows(lines: Lines, problems: Problems) -> Iterator[Row]:
    for position, (line, text) in enumerate(lines):
        fields = text.split()
        if position == 0 and not fields[0].isdecimal():
            continue
        if len(fields) >= 3:
            yield line, fields
        else:
            problems.add(line, f"expected a node, x and y, but found {quote(text)}")
