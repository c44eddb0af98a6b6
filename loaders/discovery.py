"""Find a city's files by their names."""

import re
from pathlib import Path
from typing import NamedTuple

from roadmaint.errors import InputError
from roadmaint.loaders.formats.file_names import (
    ENDINGS,
    WORDS,
    is_gis,
    is_named_for,
    is_workbook,
    split_sheet,
)
from roadmaint.loaders.formats.other_tools import first_bytes, refuse_other_tools
from roadmaint.wording import quoted

_SNIFFED = 65_536  # bytes
_UNREAD = ("movement_tod", "link_tod", "segment", "segment_tod")


class CityFiles(NamedTuple):
    links: Path
    demand: Path | None
    nodes: Path | None
    works: Path | None
    geometry: Path | None
    config: Path | None
    use_groups: Path | None
    use_definitions: Path | None
    periods: Path | None
    classes: Path | None
    turns: Path | None
    unread: tuple[Path, ...]  # that would change the flows
    geometry_given: bool


def find_files(
    path: Path,
    demand: Path | None,
    nodes: Path | None,
    works: Path | None,
    geometry: Path | None,
    *,
    classes: Path | str | None = None,
    turns: Path | str | None = None,
) -> CityFiles:
    """Fill in the files that were not given.

    Works are taken unasked only from a given folder, or from the links' own workbook.
    """
    try:
        if not split_sheet(path)[0].exists():
            raise InputError(f"{path}: no such file or folder")
        folder = path if path.is_dir() else path.parent
        names = sorted(entry.name for entry in folder.iterdir() if entry.is_file())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    names = [name for name in names if not name.startswith((".", "~"))]
    links = _links_in(folder, names) if path.is_dir() else path
    refuse_other_tools(links)
    sheets = _sheets(split_sheet(links)[0])

    def find(role: str, *, in_folder: bool = True) -> Path | None:
        found = [sheet for title, sheet in sheets.items() if is_named_for(title, role)]
        if len(found) > 1:
            raise InputError(
                f"{links} has several {role} sheets ({quoted([each.name for each in found])}); "
                f"choose one with --{role}"
            )
        return found[0] if found else _pick(folder, names, role, links) if in_folder else None

    try:
        demand = demand or find("demand") or _only(folder, names, ".omx")
    except InputError:
        if classes is None:  # which may each name one of several files
            raise
    classes = classes or (None if demand else _gmns_file(folder, names, sheets, "classes"))
    unread = list(_UNREAD)
    if not classes:
        unread.append("classes")
    if not turns:
        unread.append("turns")
    if str(turns) not in ("None", "none"):
        unread.append("movement")

    def given(file: Path | str | None) -> Path | None:
        """A bare name may be that of a file beside the links, as in a zip."""
        if not file or Path(file).exists() or str(file) not in names:
            return Path(file) if file else None
        return folder / file

    turns = None if str(turns) == "none" else turns or _gmns_file(folder, names, sheets, "movement")
    if demand is None and classes is None:
        raise InputError(
            f"{folder} has no demand file for {links.name}, such as demand.csv or "
            "NAME_trips.tntp; give one with --demand"
        )
    layers = [name for name in _of_this_city(names, links) if name.lower().endswith(".geojson")]
    others = (_gmns_file(folder, names, sheets, word) for word in unread)
    return CityFiles(
        links,
        demand,
        nodes or find("nodes") or _layer(folder, layers, b"Point", "node|coord"),
        works or find("works", in_folder=path.is_dir()),
        geometry
        or find("geometry")
        or _layer(folder, layers, b"LineString", "^(?!.*work(?<!network))"),
        _gmns_file(folder, names, sheets, "config"),
        _gmns_file(folder, names, sheets, "use_group"),
        _gmns_file(folder, names, sheets, "use_definition"),
        _gmns_file(folder, names if path.is_dir() else [], sheets, "periods"),
        given(classes),
        given(turns),
        tuple(
            file for file in others if file and file.resolve() != Path(given(turns) or "").resolve()
        ),
        geometry_given=geometry is not None,
    )


def _links_in(folder: Path, names: list[str]) -> Path:
    layers = [name for name in names if is_named_for(Path(name).stem, "links")]
    links = (
        _pick(folder, names, "links", None)
        or _only(folder, layers, ".geojson")
        or _only(folder, names, ".gpkg")
        or _only(folder, [name for name in names if _prefix(name, "works") is None], ".xlsx")
    )
    if links is None:
        for name in names:
            refuse_other_tools(folder / name)
        raise InputError(
            f"{folder} has no links file such as links.csv or NAME_net.tntp; "
            "give the file's own path"
        )
    return links


def _sheets(path: Path) -> dict[str, Path]:
    if path.suffix.lower() == ".gpkg":
        from roadmaint.loaders.formats.gis import layer_names

        return {layer: Path(f"{path}#{layer}") for layer in layer_names(path)}
    if not is_workbook(path) or first_bytes(path, 2) != b"PK":
        return {}
    from roadmaint.loaders.formats.workbook import sheet_names  # slow to import

    return {title: Path(f"{path}#{title}") for title in sheet_names(path)}


def _gmns_file(folder: Path, names: list[str], sheets: dict[str, Path], word: str) -> Path | None:
    files = [folder / name for name in names if re.fullmatch(rf"{word}\.(csv|xlsx)", name, re.I)]
    return next(
        (sheets[title] for title in sheets if title.lower() == word), min(files, default=None)
    )


def _only(folder: Path, names: list[str], ending: str) -> Path | None:
    found = [name for name in names if name.lower().endswith(ending)]
    return folder / found[0] if len(found) == 1 else None


def _of_this_city(names: list[str], links: Path) -> list[str]:
    """Without the links themselves, and what is named after another city's."""
    own = _prefix(links.name, "links") or ""
    others = tuple(p for name in names if (p := _prefix(name, "links")) and not own.startswith(p))
    return [name for name in names if name != links.name and not name.lower().startswith(others)]


def _layer(folder: Path, names: list[str], shape: bytes, pattern: str) -> Path | None:
    """The one GeoJSON file with a fitting name and features of this shape."""
    found = [
        name
        for name in names
        if re.search(pattern, name, re.I) and shape + b'"' in first_bytes(folder / name, _SNIFFED)
    ]
    return _only(folder, found, ".geojson")


def _prefix(name: str, role: str) -> str | None:
    """What stands before the role's word in a file name, or None if it has another role."""
    match = re.fullmatch(rf"(?:([^.~].*)[-_ .])?(?:{WORDS[role]}){ENDINGS}", name.lower())
    return (match[1] or "") if match else None


def _pick(folder: Path, names: list[str], role: str, links: Path | None) -> Path | None:
    prefixes = {name: text for name in names if (text := _prefix(name, role)) is not None}
    found = list(prefixes)
    if links is not None:
        own = _prefix(links.name, "links") or ""
        # Another city's files may lie in the same folder.
        others = {_prefix(name, "links") for name in names} - {own, ""}
        found = [name for name in found if prefixes[name] == own] or [
            name for name in found if prefixes[name] not in others
        ]
        found = [name for name in found if Path(name).suffix == links.suffix] or found
    found = [name for name in found if not is_gis(Path(name))] or found
    if len(found) > 1:
        remedy = "give the path of one" if links is None else f"choose one with --{role}"
        raise InputError(f"{folder} has several {role} files ({quoted(found)}); {remedy}")
    return folder / found[0] if found else None
