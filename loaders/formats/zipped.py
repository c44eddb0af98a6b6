"""Unpack a zipped folder."""

import lzma
import re
import shutil
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from roadmaint.errors import InputError
from roadmaint.loaders.formats.file_names import ENDINGS, WORDS
from roadmaint.loaders.tables import size_limits
from roadmaint.wording import quote, quoted

_READABLE = re.compile(rf"[^.~].*({ENDINGS}|\.((geo)?json|shx|dbf|prj|cpg))", re.I)
_LINKS = re.compile(rf"(.*[-_ .])?({WORDS['links']})({ENDINGS}|\.geojson)", re.I)
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)


def unpack(path: Path, target: Path) -> Path:
    """Copy the network's folder into `target`, and return the name it goes by in messages.

    Only plain files are written, each under its bare name, so no entry can reach outside.
    """
    try:
        with zipfile.ZipFile(path) as archive:
            entries = _entries(archive, path)
            folder = _network_folder(list(entries), path)
            chosen = {name: entry for name, entry in entries.items() if name.parent == folder}
            # zipfile stops at an entry's declared size, so this sum can be trusted.
            total = sum(entry.file_size for entry in chosen.values())
            size_limits.check(path, total, size_limits.ARCHIVE_BYTES, "bytes once unpacked")
            for name, entry in chosen.items():
                if entry.flag_bits & 1:
                    raise InputError(f"{path} needs a password; unpack it and give the folder")
                with archive.open(entry) as source, (target / name.name).open("xb") as copy:
                    shutil.copyfileobj(source, copy)
    except (*_DAMAGE, NotImplementedError) as error:
        raise InputError(f"{path} cannot be unpacked: {quote(str(error))}") from None
    return path / folder


def _entries(archive: zipfile.ZipFile, path: Path) -> dict[PurePosixPath, zipfile.ZipInfo]:
    size_limits.check(
        path, len(archive.infolist()), size_limits.ARCHIVE_ENTRIES, "entries in an archive"
    )
    entries = {}
    for entry in archive.infolist():
        name = PurePosixPath(entry.filename.replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts:
            raise InputError(f"{path}: the entry {quote(entry.filename)} points outside it")
        # On Windows a colon would name a drive.
        plain = str(name).isprintable() and ":" not in name.name and not entry.is_dir()
        if plain and "__MACOSX" not in name.parts and _READABLE.fullmatch(name.name):
            if name in entries:
                raise InputError(f"{path} holds {quote(entry.filename)} twice")
            entries[name] = entry
    return entries


def _network_folder(names: list[PurePosixPath], path: Path) -> PurePosixPath:
    folders = {name.parent for name in names if _LINKS.fullmatch(name.name)}
    folders = folders or {name.parent for name in names}
    if not folders:
        raise InputError(f"{path} has no links file such as links.csv or NAME_net.tntp")
    if len(folders) > 1:
        raise InputError(
            f"{path} has several folders ({quoted(sorted(map(str, folders)))}); "
            "unpack it and give one"
        )
    return folders.pop()
