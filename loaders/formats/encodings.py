"""Open a file as text, in whatever encoding it was saved."""

import codecs
import io
import re
from pathlib import Path
from typing import TextIO

from roadmaint.errors import InputError
from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.messages import Notes
from roadmaint.wording import quote

# UTF-32 comes first, as its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x89HDF", b"\x1f\x8b", b"%PDF")
_UTF8_ACCENT = re.compile(rb"[A-Za-z]\xc3[\xa0-\xbf]")
_BLOCK = 1 << 20
_DOS_END_OF_FILE = b"\x1a"


def open_text(
    path: Path,
    encoding: str | None,
    notes: Notes,
    *,
    most_bytes: int | None = None,
    most_lines: int | None = None,
) -> TextIO:
    """A seekable stream that is known to decode, with every line ending as a newline."""
    data = _read(path, most_bytes or size_limits.FILE_BYTES)
    if most_lines:
        size_limits.check(path, data.count(b"\n") - 1, most_lines, "rows")
    if data.startswith(_BINARY):
        raise InputError(f"{path} is not a text file; save it as CSV, or as a workbook named .xlsx")
    codec = _unicode_codec(data)
    guessed = codec is None and encoding is None
    if guessed and _UTF8_ACCENT.search(data):
        codec = "utf-8"  # with a stray byte; a code page would garble every other accent
    codec = codec or encoding or "cp1252"
    if not codec.startswith(("utf-16", "utf-32")):
        data = data.removesuffix(_DOS_END_OF_FILE)
    try:
        text = data.decode(codec)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{path}, line {line}: not {codec} text; save it as UTF-8, or name its code page "
            "with --encoding"
        ) from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as CSV")
    if guessed and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)):
        line = text.count("\n", 0, word.start()) + 1
        notes.warnings.append(
            f"{path} is not UTF-8 and was read as Windows-1252, so line {line} has "
            f"{quote(word[0])}. If that is wrong, name the code page with --encoding."
        )
    return io.TextIOWrapper(io.BytesIO(data), encoding=codec)


def _read(path: Path, most: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder, where a file is needed")
        size_limits.check(path, path.stat().st_size, most, "bytes")
        data = bytearray()
        with path.open("rb") as stream:
            while block := stream.read(_BLOCK):  # a pipe declares no size
                data += block
                size_limits.check(path, len(data), most, "bytes")
        return bytes(data)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None


def _unicode_codec(data: bytes) -> str | None:
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return codec
    # Without a mark, UTF-16 shows in the zero byte beside each letter of the header.
    start = data[:200]
    for offset, codec in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4:
            return codec
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"
