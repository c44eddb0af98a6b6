"""How large an input may be. Each limit is far above a metropolitan model's needs."""

from pathlib import Path

from roadmaint.errors import InputError

FILE_BYTES = 2_000_000_000  # a text file, or a workbook once unpacked
GEOJSON_BYTES = 500_000_000  # parsed whole, into objects many times the file's size
ARCHIVE_BYTES = 4_000_000_000
ARCHIVE_ENTRIES = 10_000
ROWS = 5_000_000
DEMAND_ROWS = 50_000_000
ZONES = 20_000
CELL_CHARACTERS = 10_000_000  # a long road's shape is one cell


def most_rows(kind: str) -> int:
    return DEMAND_ROWS if kind == "demand" else ROWS


def check(path: Path, count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"{path} is too large: the limit is {most:,} {what}")
