"""The one way into a file: detect its format and hand it to that format's reader."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from roadmaint.errors import InputError
from roadmaint.loaders.formats.delimited import read_delimited
from roadmaint.loaders.formats.encodings import open_text
from roadmaint.loaders.formats.file_names import is_workbook, split_sheet
from roadmaint.loaders.formats.geojson import read_geojson
from roadmaint.loaders.formats.tntp import is_tntp, read_tntp
from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.table import Table
from roadmaint.options.loading import LoadOptions


class Source(NamedTuple):
    """A file's rows, and the figures that it declares about them."""

    table: Table
    declared: dict[str, float]


def read_source(path: Path, schema: Schema, options: LoadOptions, notes: Notes) -> Source:
    """Read a table that has at least one row."""
    source = _read(path, schema, options, notes)
    if not len(source.table):
        source.table.problems.check()
        raise InputError(f"{path} has no rows of {schema.kind}")
    if text := source.table.overruled_point():
        notes.warnings.append(
            f"{path}: {text} is read as {text.replace('.', '')}, because of --decimal comma."
        )
    return source


def first_bytes(path: Path, count: int) -> bytes:
    """Nothing for a pipe, which can be read only once, or for a file that cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return stream.read(count)
    return b""


def _read(path: Path, schema: Schema, options: LoadOptions, notes: Notes) -> Source:
    path, sheet = split_sheet(path)
    start = first_bytes(path, 4)
    # openpyxl and h5py are slow to import, and most loads need neither.
    if is_workbook(path) and start.startswith(b"PK"):
        from roadmaint.loaders.formats.workbook import read_sheet

        return Source(read_sheet(path, sheet, schema, options, notes), {})
    if start == b"\x89HDF" or (start and path.suffix.lower() == ".omx"):
        from roadmaint.loaders.formats.omx import read_omx

        return Source(read_omx(path, schema, options, notes), {})
    if schema.kind == "demand" and (options.matrix or options.lookup):
        raise InputError(f"--matrix and --lookup are for OMX files, and {path} is not one")
    if path.suffix.lower() in (".geojson", ".json"):
        return Source(read_geojson(path, schema, options, notes), {})
    most = size_limits.most_rows(schema.kind)
    with open_text(path, options.encoding, notes, most_lines=most) as stream:
        if is_tntp(stream, path):
            return Source(*read_tntp(stream, path, schema, options))
        return Source(read_delimited(stream, path, schema, options, notes), {})
