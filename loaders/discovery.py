"""Find a city's files by their names."""

import re
from pathlib import Path
from typing import NamedTuple

from roadmaint.errors import InputError
from roadmaint.loaders.messages import listed

_WORDS = {
    "links": "links?|net|network|edges",
    "demand": "demand|trips|od",
    "nodes": "nodes?",
    "works": "works",
}
_ENDINGS = r"(\.(tntp|csv|tsv|txt))+"


class CityFiles(NamedTuple):
    links: Path
    demand: Path
    nodes: Path | None
    works: Path | None


def find_files(
    path: Path, demand: Path | None, nodes: Path | None, works: Path | None
) -> CityFiles:
    """Fill in the files that were not given. Works are taken unasked only from a given folder."""
    try:
        if not path.exists():
            raise InputError(f"{path}: no such file or folder")
        folder = path if path.is_dir() else path.parent
        names = sorted(entry.name for entry in folder.iterdir() if entry.is_file())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    links = _pick(folder, names, "links", None) if path.is_dir() else path
    if links is None:
        raise InputError(
            f"{folder} has no links file such as links.csv or NAME_net.tntp; "
            "give the file's own path"
        )
    demand = demand or _pick(folder, names, "demand", links)
    if demand is None:
        raise InputError(
            f"{folder} has no demand file for {links.name}, such as demand.csv or "
            "NAME_trips.tntp; give one with --demand"
        )
    if works is None and path.is_dir():
        works = _pick(folder, names, "works", links)
    return CityFiles(links, demand, nodes or _pick(folder, names, "nodes", links), works)


def _prefix(name: str, role: str) -> str | None:
    """What stands before the role's word in a file name, or None if it has another role."""
    match = re.fullmatch(rf"(?:([^.~].*)[-_ .])?(?:{_WORDS[role]}){_ENDINGS}", name.lower())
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
    if len(found) > 1:
        remedy = "give the path of one" if links is None else f"choose one with --{role}"
        raise InputError(f"{folder} has several {role} files ({listed(found)}); {remedy}")
    return folder / found[0] if found else None
