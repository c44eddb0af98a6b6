"""Read `--column` and `--mapping`: a file's own headings and words, in ours."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from roadmaint.errors import InputError
from roadmaint.loaders.tables.messages import suggestion
from roadmaint.loaders.tables.schema import IGNORE, Schema, Vocabulary, key
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import listing, quote

_SECTIONS = ("columns", "words", "skip", "only")


def with_mapping(schema: Schema, options: LoadOptions) -> Schema:
    """A flag overrules the file, for the same heading or the same column."""
    where, file = str(options.mapping), _read(Path(options.mapping)) if options.mapping else {}
    pairs = [
        (name, heading, where)
        for name, headings in file.get("columns", {}).items()
        for heading in _texts(headings, f"{where}: columns.{name}")
    ]
    for text in [options.column] if isinstance(options.column, str) else options.column:
        name, equals, heading = text.partition("=")
        if not equals or not key(heading):
            raise InputError(f"--column takes NAME=HEADING, as in work_id=Ref, not {quote(text)}.")
        pairs = [pair for pair in pairs if pair[0] != name.strip() or pair[0] == IGNORE]
        pairs.append((name.strip(), heading.strip(), "--column"))
    for name, _, source in pairs:
        if name != IGNORE:
            _column(name, schema, source)
    words = {
        _column(name, schema, where): {
            key(own): _texts(ours, f"{where}: words.{name}")[0]
            for own, ours in _section(listed, f"{where}: words.{name}").items()
        }
        for name, listed in file.get("words", {}).items()
    }
    skip, only = (
        {
            heading: [key(cell) for cell in _texts(cells, f"{where}: {section}.{heading}")]
            for heading, cells in file.get(section, {}).items()
        }
        for section in ("skip", "only")
    )
    renamed = {
        key(heading): (heading, IGNORE) for heading in (*skip, *only) if not schema.column(heading)
    }
    spare: list[tuple[str, str]] = []
    for at, (name, heading, _) in enumerate(pairs):
        again = name != IGNORE and any(name == earlier[0] for earlier in pairs[:at])
        renamed[key(heading)] = heading, IGNORE if again else name
        if again:
            spare.append((schema.column(name) or name, heading))
    return replace(schema, vocabulary=Vocabulary(renamed, words, skip, only, spare))


def _read(path: Path) -> dict[str, Mapping[str, Any]]:
    try:
        found = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"--mapping {path} cannot be read: {error.strerror}.") from None
    except UnicodeError:
        raise InputError(f"{path} is not UTF-8 text; save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not TOML: {error}. Put headings and words in quotation marks."
        ) from None
    for name in found.keys() - set(_SECTIONS):
        raise InputError(f"{path}: unknown section {quote(name)}; they are {listing(_SECTIONS)}.")
    return {name: _section(value, f"{path}: {name}") for name, value in found.items()}


def _section(value: object, where: str) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f'{where} must be a [section], with lines such as name = "text".')
    return value


def _texts(value: object, where: str) -> list[str]:
    values = value if isinstance(value, list) else [value]
    if not values or not all(isinstance(each, str | int | float) for each in values):
        raise InputError(f"{where} must be a text in quotation marks, or a list of them.")
    return list(map(str, values))


def _column(name: str, schema: Schema, source: str) -> str:
    if found := schema.column(name):
        return found
    names = [*schema.columns, IGNORE]
    way_on = suggestion(name, names) or f"; the columns are {listing(names, most=60)}."
    raise InputError(f"{source}: {quote(name)} is no column of {schema.kind}{way_on}")
