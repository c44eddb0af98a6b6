"""Read a shapefile or a layer of a GeoPackage, through pyogrio."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from roadmaint.errors import InputError
from roadmaint.loaders.formats.file_names import is_named_for
from roadmaint.loaders.formats.geojson import feature_table
from roadmaint.loaders.formats.other_tools import first_bytes
from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote, quoted

# GDAL goes by content, and some of its formats fetch other files or addresses.
_STARTS = {".shp": b"\0\0'\n", ".gpkg": b"SQLi"}


def layer_names(path: Path) -> list[str]:
    if first_bytes(path, 4) != _STARTS[path.suffix.lower()]:
        fault = "is not what its ending says" if path.is_file() else "is no file"
        raise InputError(f"{path} {fault}; save it again as a shapefile or a GeoPackage")
    try:
        import pyogrio
    except ImportError:
        raise InputError(
            f"{path} needs pyogrio. Install roadmaint with its extra, pip install '.[gis]', "
            "or save the layer as GeoJSON."
        ) from None
    try:
        return [str(name) for name, _ in pyogrio.list_layers(path.resolve())]
    except RuntimeError as error:
        raise _unreadable(path, error) from None


def read_layer(
    path: Path, layer: str | None, schema: Schema, options: LoadOptions, notes: Notes
) -> Table:
    names = layer_names(path)
    fitting = [
        name for name in names if name == layer or (not layer and is_named_for(name, schema.kind))
    ]
    if len(chosen := fitting or ([] if layer else names)) != 1:
        raise InputError(
            f"{path}: choose the layer of {schema.kind} as {path.name}#LAYER, among {quoted(names)}"
        )
    from pyogrio.raw import read

    most = size_limits.most_rows(schema.kind)
    try:
        with warnings.catch_warnings(action="ignore"):
            about, _, shapes, columns = read(
                path.resolve(),
                layer=chosen[0],
                force_2d=True,
                datetime_as_string=True,
                max_features=most + 1,
                encoding=options.encoding if path.suffix.lower() == ".shp" else None,
            )
    except (RuntimeError, ValueError) as error:
        raise _unreadable(path, error) from None
    rows = [
        dict(zip(about["fields"], map(_plain, row), strict=True))
        for row in zip(*columns, strict=True)
    ]
    drawn = [None] * len(rows) if shapes is None else shapely.from_wkb(shapes, on_invalid="ignore")
    features = [
        {"properties": row, "geometry": shape and shapely.geometry.mapping(shape)}
        for row, shape in zip(rows or [{}] * len(drawn), drawn, strict=True)
    ]
    place = Path(f"{path}#{chosen[0]}") if len(names) > 1 else path
    table = feature_table(features, place, schema, options, notes)
    table.crs = about["crs"]
    return table


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if value != value else value  # a blank number is NaN


def _unreadable(path: Path, error: Exception) -> InputError:
    message = f"{path} cannot be read: {quote(str(error))}"
    if path.suffix.lower() == ".shp":
        message += "; a shapefile needs its .shx and .dbf beside it"
    return InputError(message)
