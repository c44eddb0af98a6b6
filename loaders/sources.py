"""The one way into a file: detect its format and hand it to that format's reader."""

from pathlib import Path
from typing import NamedTuple

from roadmaint.errors import InputError
from roadmaint.loaders.delimited import read_delimited
from roadmaint.loaders.messages import Notes
from roadmaint.loaders.options import LoadOptions
from roadmaint.loaders.schema import Schema
from roadmaint.loaders.table import Table
from roadmaint.loaders.text import open_text
from roadmaint.loaders.tntp import is_tntp, read_tntp


class Source(NamedTuple):
    """A file's rows, and the figures that it declares about them."""

    table: Table
    declared: dict[str, float]


def read_source(path: Path, schema: Schema, options: LoadOptions, notes: Notes) -> Source:
    """Read a table that has at least one row."""
    with open_text(path, options.encoding, notes) as stream:
        if is_tntp(stream, path):
            source = Source(*read_tntp(stream, path, schema, options))
        else:
            source = Source(read_delimited(stream, path, schema, options, notes), {})
    if not len(source.table):
        source.table.problems.check()
        raise InputError(f"{path} has no rows of {schema.kind}")
    return source
