"""Read GeoJSON as a table: a row for each feature, a column for each property."""

import json
from pathlib import Path
from typing import Any

from roadmaint.errors import InputError
from roadmaint.loaders.formats.encodings import open_text
from roadmaint.loaders.formats.rows import grid_table
from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.cells import UNREADABLE, unambiguous
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.options.loading import LoadOptions

_FROM_SHAPE = ("x", "y", "geometry")
# The column that a feature's own id fills, where no property does.
_IDENTITY = {"nodes": "node_id", "links": "link_id", "geometry": "link_id", "works": "work_id"}


def read_geojson(path: Path, schema: Schema, options: LoadOptions, notes: Notes) -> Table:
    features = _features(path, options, notes)
    keys = dict.fromkeys(key for feature in features for key in feature.get("properties") or {})
    # Properties that repeat the shape are often stale, or in another projection.
    header = [key for key in keys if schema.column(key) not in _FROM_SHAPE]
    identity = _IDENTITY.get(schema.kind, "")
    has_ids = schema.kind == "nodes" or all(each.get("id") is not None for each in features)
    unnamed = bool(identity) and has_ids and identity not in map(schema.column, header)
    own = [identity] * unnamed + [name for name in _FROM_SHAPE if name in schema.columns]

    def cells(feature: dict[str, Any]) -> list[str]:
        properties = feature.get("properties") or {}
        parts = _shape(feature.get("geometry"), points=schema.kind == "nodes")
        parts[identity] = _text(feature.get("id"))
        return [*(_text(properties.get(key)) for key in header), *(parts[name] for name in own)]

    return grid_table(
        enumerate(iter([[*header, *own], *map(cells, features)])),
        schema,
        options,
        notes,
        Problems(path, place="feature"),
        usual_mark="typed",
    )


def _features(path: Path, options: LoadOptions, notes: Notes) -> list[dict[str, Any]]:
    with open_text(path, options.encoding, notes, most_bytes=size_limits.GEOJSON_BYTES) as stream:
        try:
            document = json.load(stream)
        except json.JSONDecodeError as error:
            raise InputError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
        except (RecursionError, ValueError):
            raise InputError(f"{path} is nested too deeply, or has an endless number") from None
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not all(
        isinstance(each, dict) and isinstance(each.get("properties") or {}, dict)
        for each in features
    ):
        raise InputError(f"{path} is not a GeoJSON FeatureCollection")
    return features


def _text(value: object) -> str:
    if isinstance(value, float):
        return unambiguous(value)
    # JSON can spell half a surrogate pair, which no terminal or store accepts.
    return "" if value is None else str(value).encode(errors="replace").decode()


def _shape(geometry: Any, *, points: bool) -> dict[str, str]:
    if geometry is None:
        return dict.fromkeys(_FROM_SHAPE, "")
    try:
        kind, coordinates = geometry["type"], geometry["coordinates"]
        if points and kind in ("Point", "MultiPoint"):
            ((x, y, *_),) = [coordinates] if kind == "Point" else coordinates
            return {"x": _text(x), "y": _text(y)}
        if not points and kind in ("LineString", "MultiLineString"):
            parts = [coordinates] if kind == "LineString" else coordinates
            pairs = ",".join(f"{x} {y}" for part in parts for x, y, *_ in part)
            return {"geometry": f"LINESTRING({pairs})"}
    except (TypeError, KeyError, ValueError):
        pass
    fault = f"needs a {'Point' if points else 'LineString'} as the feature's geometry"
    return dict.fromkeys(_FROM_SHAPE, UNREADABLE + fault)
