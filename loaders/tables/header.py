"""Match a header, of one row or two, to the columns of a schema."""

import difflib
import re
from collections.abc import Sequence

from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.cells import clean, is_nothing
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.loaders.tables.schema import CUT_SHORT, LOOSE, MAPPED, Meaning, Schema, key, words
from roadmaint.loaders.tables.table import UNREAD
from roadmaint.loaders.tables.unread import is_watched
from roadmaint.wording import quote, quoted

_NEAR = 0.8  # one slip in five letters; "notes" and "contractor" stay clear of every column
_LOST = r"los[st]|reduc\w+|clos\w+|removed|taken"
# By quantity: words that, left unread in a heading, would turn its sense.
_TURNING = {"share": rf"{_LOST}|left|remain\w*|open", "span": r"\w+", "money": "per|a|each"}
_HARMLESS_ASIDE = re.compile(r"(?i)optional|required|approx\.?|est(\.|imated)?|planned|.*\d.*")


def joined(upper: Sequence[str], lower: Sequence[str], schema: Schema) -> list[str] | None:
    """Two rows as one header, unless the lower holds data. A group's name spans its columns."""
    width = max(len(upper), len(lower))
    tops, bottoms = ([*map(clean, row), *[""] * (width - len(row))] for row in (upper, lower))
    headings, group = [], ""
    for top, bottom in zip(tops, bottoms, strict=True):
        group = top or group
        name = schema.column(top)
        if is_nothing(bottom):
            headings.append(top)
        elif name and units.named(bottom.strip("()[]"), schema.measured.get(name, "")):
            headings.append(f"{top} ({bottom.strip('()[]')})")
        elif not any(map(str.isalpha, bottom)) and bottom != "%":
            return None
        elif schema.column(both := f"{group} {bottom}".strip()):
            headings.append(both)
        elif schema.column(bottom) or not top:
            headings.append(bottom)
        elif name and not _is_bracketed(bottom):
            return None
        else:
            headings.append(f"{top} {bottom}")
    return headings


def richness(header: Sequence[str], schema: Schema) -> int:
    """How many columns and units a header names."""
    meanings = [meaning for meaning in schema.meanings(header) if meaning]
    return 2 * len({each.name for each in meanings}) + sum(bool(each.unit) for each in meanings)


def match(
    header: Sequence[str], schema: Schema, problems: Problems, line: int, notes: Notes
) -> dict[str, int]:
    """Each column's position. Those unread but worth a look have names that begin with UNREAD."""
    meanings = schema.meanings(header)
    found = _positions(header, meanings, schema, line, problems)
    for name, at in found.items():
        _question(header[at], meanings[at] or Meaning(name, LOOSE), schema, line, problems, notes)
    unread = [at for at in range(len(header)) if at not in found.values()]
    _check_mapped(header, schema, line, problems)
    meant, lacking = set(), schema.lacking(found)
    for heading in (header[at] for at in unread if header[at] and not meanings[at]):
        near = _near(heading, schema)
        if near is None or near in found:
            continue
        message = f"unknown column {quote(heading)}; did you mean {near!r}?"
        if schema.vocabulary:
            message += f" If it does not matter, give --column {quote(f'ignore={heading}')}"
        if (schema.strict and not schema.lenient) or near in lacking:
            meant.add(near)
            problems.add(line, message)
        else:
            notes.warnings.append(f"{problems.at(line)}: {message}")
    for name in set(lacking) - meant:
        listed = quoted(header, most=15)
        problems.add(line, f"no {name} column among {listed}; add it, or rename one")
    problems.check()
    watched = [at for at in unread if is_watched(header[at], schema)]
    if passed := [header[at] for at in unread if at not in watched and header[at]]:
        notes.assumptions.append(f"{problems.path}: columns not used: {quoted(passed)}.")
    return found | {f"{UNREAD}{at + 1}": at for at in watched}


def _is_bracketed(text: str) -> bool:
    return text[:1] + text[-1:] in ("()", "[]")


def _positions(
    header: Sequence[str],
    meanings: Sequence[Meaning | None],
    schema: Schema,
    line: int,
    problems: Problems,
) -> dict[str, int]:
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, meaning in enumerate(meanings):
        if meaning:
            claims.setdefault(meaning.name, []).append((meaning.rank, position))
    found = {}
    for name, ranked in claims.items():
        rank, found[name] = min(ranked)
        rivals = [header[at] for other, at in ranked if other == rank]
        if len(rivals) > 1 and (name not in schema.any_of or rank == MAPPED):
            way_on = f", or choose with --column {name}=HEADING" if schema.vocabulary else ""
            problems.add(line, f"columns {quoted(rivals)} all mean {name}; keep one{way_on}")
    return found


def _question(
    heading: str, meaning: Meaning, schema: Schema, line: int, problems: Problems, notes: Notes
) -> None:
    """Say where a column is read with more or less than its heading says."""
    reading = f"{quote(heading)} is read as {meaning.name}"
    turning = _TURNING.get(schema.measured.get(meaning.name, ""), "")
    if meaning.rank == CUT_SHORT:
        notes.warnings.append(f"{problems.path}: {reading}, cut to ten letters.")
    elif meaning.rank == MAPPED:
        if meaning.name == "capacity_factor" and re.search(_LOST, heading, re.I):
            notes.warnings.append(
                f"{problems.path}: {reading}, the share that is left. "
                "If it is the share lost, map it to capacity_lost."
            )
    elif meaning.aside and meaning.name in schema.numeric:
        turned = any(re.fullmatch(turning, word) for word in words(meaning.aside))
        if turned and not schema.lenient and not _HARMLESS_ASIDE.fullmatch(meaning.aside):
            way_on = "say what it holds with --column" if schema.vocabulary else "rename it"
            problems.add(
                line,
                f"{quote(heading)} would be read as {meaning.name}, but {quote(meaning.aside)} "
                f"may change its sense; {way_on}",
            )
        else:
            notes.warnings.append(f"{problems.path}: {reading}, and its unit is not converted.")


def _check_mapped(header: Sequence[str], schema: Schema, line: int, problems: Problems) -> None:
    if not schema.vocabulary:
        return
    keys = set(map(key, header))
    for text, (typed, name) in schema.vocabulary.renamed.items():
        if text not in keys and schema.column(name):
            problems.add(
                line,
                f"no column {quote(typed)} to read as {name}; map one of {quoted(header, most=30)}",
            )


def _near(heading: str, schema: Schema) -> str | None:
    """The one column that a heading could be a slip for."""
    text = key(re.sub(r"[(\[].*", "", heading))
    if schema.vocabulary and key(heading) in schema.vocabulary.renamed:
        return None
    offered = {
        spelling: meaning.name
        for spelling, meaning in schema.by_key.items()
        if meaning.rank < LOOSE and meaning.name not in schema.rare
    }
    if near := difflib.get_close_matches(text, offered, n=1, cutoff=_NEAR):
        # Advice must not turn what is lost into what is left.
        sure = difflib.SequenceMatcher(None, text, near[0]).ratio() > 0.9
        return offered[near[0]] if sure or "capac" not in text or not schema.strict else None
    names = [
        name
        for name in set(offered.values())
        if sorted(text) == sorted(key(name)) or (len(text) >= 3 and key(name).startswith(text))
    ]
    return names[0] if len(names) == 1 else None
