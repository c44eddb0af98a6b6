"""Conversions between Python's values, Neo4j's and JSON's."""

import dataclasses
import math
import re
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar, get_args, get_type_hints

from neo4j import graph, spatial, time

T = TypeVar("T")

_CANONICAL_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")  # 18 digits always fit in 64 bits


def graph_ids(ids: Sequence[str]) -> Sequence[int | str]:
    """A table's ids as integers if that loses nothing, so that analysts can write `{id: 12}`."""
    return [int(text) for text in ids] if all(map(_CANONICAL_INTEGER.fullmatch, ids)) else ids


def to_properties(instance: Any, *, without: Collection[str] = ()) -> dict[str, Any]:
    """A dataclass's fields, as a node's properties."""
    names = (field.name for field in dataclasses.fields(instance))
    return {name: getattr(instance, name) for name in names if name not in without}


def from_properties(cls: type[T], properties: Mapping[str, Any], **given: Any) -> T:
    """Undo `to_properties`. An absent property is None if it may be, and else its default."""
    values: dict[str, Any] = {}
    kind: type = cls  # mypy doesn't see that type[T] is hashable
    for name, optional in _fields(kind).items():
        if name in properties or optional:
            values[name] = native(properties.get(name))
    return cls(**(values | given))


def to_json(value: Any) -> Any:
    """Anything that a query returns, as values that strict JSON can hold."""
    match value:
        case float() if not math.isfinite(value):
            return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"
        case None | bool() | int() | float() | str():
            return value
        case graph.Node():
            return {"labels": sorted(value.labels), "properties": to_json(dict(value))}
        case graph.Relationship():
            return {"type": value.type, "properties": to_json(dict(value))}
        case graph.Path():
            return {"nodes": to_json(value.nodes), "relationships": to_json(value.relationships)}
        case time.Date() | time.Time() | time.DateTime() | time.Duration():
            return value.iso_format()
        case spatial.Point():
            return {"srid": value.srid, "coordinates": to_json(list(value))}
        case dict():
            return {key: to_json(item) for key, item in value.items()}
        case list() | tuple() | bytes() | bytearray():
            # A city's map is a quarter of a million values, nearly all of them plain.
            return [item if _is_plain(item) else to_json(item) for item in value]
    return str(value)


def _is_plain(value: Any) -> bool:
    kind = type(value)
    return kind is int or kind is str or value is None or (kind is float and math.isfinite(value))


@cache
def _fields(cls: type) -> dict[str, bool]:
    hints = get_type_hints(cls)
    return {f.name: type(None) in get_args(hints[f.name]) for f in dataclasses.fields(cls)}


def native(value: Any) -> Any:
    """A property as Python's own types."""
    if isinstance(value, list):
        return tuple(map(native, value))
    if isinstance(value, time.Date | time.DateTime | time.Time):
        return value.to_native()
    return value
