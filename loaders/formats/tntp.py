"""Read the TNTP format of the Transportation Networks for Research collection."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

from roadmaint.errors import InputError
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Row, Table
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
    stream: TextIO, path: Path, schema: Schema, notes: Notes
) -> tuple[Table, dict[str, float]]:
    """A table of links, demand or nodes, and the numbers that its metadata declare."""
    problems = Problems(path)
    declared: dict[str, float] = {}
    comments: list[tuple[int, str]] = []
    content = _content(stream, declared, comments, problems)
    rows: Iterable[Row]
    if schema.kind == "demand":
        columns = {name: (at, name) for at, name in enumerate(("origin", "destination", "trips"))}
        rows = _trip_rows(content, path, problems)
    elif schema.kind == "links":
        lines = list(content)
        above = [text for line, text in comments if lines and line < lines[0][0]]
        columns = _columns(above, _LINK_FIELDS, _width(lines), schema, path, notes)
        rows = _link_rows(lines, path, problems)
    elif schema.kind in ("nodes", "counts"):
        lines = list(content)
        above = [lines.pop(0)[1]] if lines and not lines[0][1].split()[0].isdecimal() else []
        usual = ("node_id", "x", "y") if schema.kind == "nodes" else schema.required
        columns = _columns(above, usual, 3, schema, path, notes)
        rows = _node_rows(lines, problems)
    else:
        raise InputError(f"{path} is a TNTP file, which cannot hold {schema.kind}; use CSV")
    positions = {name: at for name, (at, _) in columns.items()}
    headings = {name: heading for name, (_, heading) in columns.items()}
    table = Table(
        path, schema, positions, rows, problems=problems, usual_mark="fixed", headings=headings
    )
    return table, declared


def _columns(
    above: list[str], usual: Sequence[str], width: int, schema: Schema, path: Path, notes: Notes
) -> dict[str, tuple[int, str]]:
    """Each column's position and heading: by the header where there is one, else as is usual."""
    standard = {name: (at, name) for at, name in enumerate(usual) if name in schema.columns}
    headers = [row for text in above if len(row := _headings(text, schema)) >= width]
    if not headers or len(schema.named_in(headers[-1])) < 3:
        return standard
    header = headers[-1][:width]
    ranked = [(m.rank, at, m.name) for at, m in enumerate(schema.meanings(header)) if m]
    found = {name: (at, header[at]) for _, at, name in sorted(ranked, reverse=True)}
    named = {at for _, at, _ in ranked}
    for name, (at, _) in standard.items():
        if name in found or at in named or at >= width:
            continue
        if name == "toll" and not re.search("toll|cost|fare", header[at], re.I):
            notes.assumptions.append(f"{path}: field {at + 1} is {quote(header[at])}, not a toll.")
        else:
            found[name] = at, name
    if lacking := schema.lacking(found):
        raise InputError(f"{path}: the header has no {lacking[0]}; mend it, or delete it")
    return found


def _headings(text: str, schema: Schema) -> list[str]:
    """Without tabs between them, the longest run of words that is a known heading is one."""
    text = text.strip("; \t")
    if text.count("\t") > 1:
        return [heading.strip() for heading in text.split("\t") if heading.strip()]
    words, headings = re.findall(r"[^\s(]+(?:\s*\([^)]*\))?", text), []
    while words:
        size = next((n for n in (3, 2) if schema.column(" ".join(words[:n]))), 1)
        headings.append(" ".join(words[:size]))
        del words[:size]
    return headings


def _width(lines: list[tuple[int, str]]) -> int:
    usual = Counter(len(text.split()) for _, text in lines).most_common(1)
    return max(usual[0][0] if usual else 0, _FEWEST_LINK_FIELDS)


def _content(
    stream: TextIO, declared: dict[str, float], comments: list[tuple[int, str]], problems: Problems
) -> Lines:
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
        elif raw.lstrip().startswith("~"):
            comments.append((line, raw.partition("~")[2].strip()))


def _link_rows(lines: list[tuple[int, str]], path: Path, problems: Problems) -> Iterator[Row]:
    if not lines:
        return
    if lines[0][1].lower().startswith("origin"):
        raise InputError(f"{path} holds trips, not links; give it with --demand")
    width = _width(lines)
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
    for line, text in lines:
        fields = text.split()
        if len(fields) >= 3:
            yield line, fields
        else:
            problems.add(line, f"expected a node, x and y, but found {quote(text)}")
