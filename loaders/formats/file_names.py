"""What the name of a file or sheet says about its content."""

import re
from pathlib import Path

WORDS = {
    "links": "links?|net|network|edges",
    "demand": "demand|trips|od|matrix",
    "nodes": "nodes?",
    "works": "works|roadworks",
    "geometry": "geometry",
    "config": "config",
    "use groups": "use_group",
}
ENDINGS = r"(\.(tntp|csv|tsv|txt|xlsx|xlsm|omx|shp|gpkg))+"


def is_named_for(title: str, kind: str) -> bool:
    """Whether a sheet's title is, or ends in, a word for this kind of table."""
    return bool(re.fullmatch(rf"(.*[-_ .])?({WORDS.get(kind, kind)})", title.strip().lower()))


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def is_gis(path: Path) -> bool:
    return path.suffix.lower() in (".shp", ".gpkg")


def is_omx(path: Path) -> bool:
    return path.suffix.lower() == ".omx"


def split_matrix(folder: Path, text: str, matrix: str) -> tuple[Path, str]:
    """The file that a cell names, and the matrix in `trips.omx#am` or else the one given."""
    if parts := re.fullmatch(r"(.*\.omx)#(.+)", text, re.I):
        text, matrix = parts.groups()
    return folder / text.replace("\\", "/"), matrix


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """The file and the sheet in `book.xlsx#Sheet`, or the layer of a GeoPackage."""
    parts = re.fullmatch(r"(.*?\.(?:xls[xm]|gpkg))#(.+)", path.name, re.I)
    return (path.with_name(parts[1]), parts[2]) if parts else (path, None)
