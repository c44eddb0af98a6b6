"""Read GeoJSON as a table: a row for each feature, a column for each property."""

import json
from pathlib import Path
from typing import Any

from roadmaint.errors import InputError
from roadmaint.loaders.formats import street_manager, wzdx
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
    document, skipped = _document(path, options, notes), list[tuple[str, str]]()
    try:
        if schema.kind == "works":
            document = street_manager.as_features(document) or document
            document, skipped = wzdx.as_works(document)
        features, named = document["features"], (document.get("crs") or {}).get("properties") or {}
        if not all(isinstance(each.get("properties") or {}, dict) for each in features):
            raise TypeError
    except (TypeError, KeyError, AttributeError):
        kinds = "a GeoJSON FeatureCollection"
        if schema.kind == "works":
            kinds += ", a WZDx feed or Street Manager's events"
        raise InputError(f"{path} is not {kinds}") from None
    table = feature_table(features, path, schema, options, notes)
    table.crs, table.skipped = str(named.get("name") or "") or None, skipped
    return table


def feature_table(
    features: list[dict[str, Any]], path: Path, schema: Schema, options: LoadOptions, notes: Notes
) -> Table:
    keys = dict.fromkeys(key for feature in features for key in feature.get("properties") or {})
    # Properties that repeat the shape are often stale, or in another projection.
    drawn = schema.kind != "works" or any(each.get("geometry") for each in features)
    from_shape = _FROM_SHAPE if drawn else ()
    header = [key for key in keys if schema.column(key) not in from_shape]
    identity = _IDENTITY.get(schema.kind, "")
    has_ids = schema.kind == "nodes" or all(each.get("id") is not None for each in features)
    unnamed = bool(identity) and has_ids and identity not in map(schema.column, header)
    own = [name for name in from_shape if name in schema.columns]
    if unnamed:
        own.insert(0, identity)

    def cells(feature: dict[str, Any]) -> list[str]:
        properties = feature.get("properties") or {}
        shape = feature.get("geometry")
        if schema.kind == "works":
            parts = {"x": "", "y": "", "geometry": json.dumps(shape) if shape else ""}
        else:
            parts = _shape(shape, points=schema.kind == "nodes")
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


def _document(path: Path, options: LoadOptions, notes: Notes) -> Any:
    with open_text(path, options.encoding, notes, most_bytes=size_limits.GEOJSON_BYTES) as stream:
        try:
            return json.load(stream)
        except json.JSONDecodeError as error:
            raise InputError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
        except (RecursionError, ValueError):
            raise InputError(f"{path} is nested too deeply, or has an endless number") from None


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
