"""The one way into a file: detect its format and hand it to that format's reader."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from roadmaint.errors import InputError
from roadmaint.loaders.formats.delimited import read_delimited
from roadmaint.loaders.formats.encodings import open_text
from roadmaint.loaders.formats.file_names import is_gis, is_workbook, split_sheet
from roadmaint.loaders.formats.geojson import read_geojson
from roadmaint.loaders.formats.other_tools import first_bytes, refuse_other_tools
from roadmaint.loaders.formats.tntp import is_tntp, read_tntp
from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.conventions import settle_conventions
from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Schema
from roadmaint.loaders.tables.skipping import apply_vocabulary, skip_totals
from roadmaint.loaders.tables.table import Table
from roadmaint.loaders.tables.unread import account_for_unread
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote


class Source(NamedTuple):
    """A file's rows, and the figures that it declares about them."""

    table: Table
    declared: dict[str, float]


def read_source(
    path: Path,
    schema: Schema,
    options: LoadOptions,
    notes: Notes,
    *,
    tidy: Callable[[Table], None] | None = None,
    may_be_empty: bool = False,
) -> Source:
    """Read a table, and account for all that is left out of it.

    `tidy` may first settle what its columns and rows are.
    """
    source = _read(path, schema, options, notes)
    table = source.table
    if schema.vocabulary:
        apply_vocabulary(table, schema.vocabulary, notes)
    skip_totals(table, schema, notes)
    if tidy:
        tidy(table)
    for name, test, other in schema.unless:
        filled = [text for text in table.distinct(name) if text]
        if filled and other not in table and all(map(test, filled)):
            notes.assumptions.append(f"{table.path}: {quote(table.headings[name])} is {other}.")
            table.rename(name, other)
    if not len(table) and not may_be_empty:
        table.problems.check()
        raise InputError(f"{path} has no rows of {schema.kind}; give a file that has some")
    account_for_unread(table, schema, notes)
    settle_conventions(table, schema, options, notes)
    return source


def _read(path: Path, schema: Schema, options: LoadOptions, notes: Notes) -> Source:
    path, sheet = split_sheet(path)
    refuse_other_tools(path)
    start = first_bytes(path, 4)
    if is_gis(path):
        from roadmaint.loaders.formats.gis import read_layer

        return Source(read_layer(path, sheet, schema, options, notes), {})
    # openpyxl and h5py are slow to import, and most loads need neither.
    if is_workbook(path) and start.startswith(b"PK"):
        from roadmaint.loaders.formats.workbook import read_sheet

        return Source(read_sheet(path, sheet, schema, options, notes), {})
    if start == b"\x89HDF" or (start and path.suffix.lower() == ".omx"):
        from roadmaint.loaders.formats.omx import read_omx

        return Source(read_omx(path, schema, options, notes), {})
    if schema.kind == "demand" and (options.matrix or options.lookup):
        raise InputError(f"--matrix and --lookup are for OMX files, and {path} is not one")
    if path.suffix.lower() in (".geojson", ".json", ".wzdx"):
        return Source(read_geojson(path, schema, options, notes), {})
    most = size_limits.most_rows(schema.kind)
    with open_text(path, options.encoding, notes, most_lines=most) as stream:
        if is_tntp(stream, path):
            return Source(*read_tntp(stream, path, schema, notes))
        return Source(read_delimited(stream, path, schema, options, notes), {})
