"""Account for each column that is not read: it is harmless, doubtful, or a reason to refuse."""

import re

import numpy as np

from roadmaint.loaders.tables.messages import Notes
from roadmaint.loaders.tables.schema import Concern, Schema, words
from roadmaint.loaders.tables.table import UNREAD, Table
from roadmaint.wording import listing, quote, quoted

# Words of a heading that show it to be about the record or about people, whatever else it says.
_HARMLESS = re.compile(
    r"\b(notes?|comments?|remarks?|descriptions?|details|summary|reason|contractor|contact|owner|"
    r"promoter|client|manager|engineer|officer|author|organi[sz]ation|agency|e ?mail|phone|url|"
    r"created|creation|updated|modified|edited|added|entered|logged|raised|reported|submitted|"
    r"received|approved|issued|version|ward|district|borough|postcode|fid|objectid|unnamed)\b"
)


def is_watched(heading: str, schema: Schema) -> bool:
    """Whether its cells are worth keeping for a look. In a network's tables, few are."""
    signs = (_names(concern, heading) for concern in schema.concerns)
    return schema.strict or (bool(schema.concerns) and not heading) or any(signs)


def account_for_unread(table: Table, schema: Schema, notes: Notes) -> None:
    harmless, unknown = list[str](), list[str]()
    for name in table.unread:
        heading, filled = table.headings[name], table.where(name, bool)
        if not filled.any() or table.is_ignored(name) or _counts_rows(table, name):
            harmless += filter(None, [heading])
        elif not heading:
            _no_heading(table, name, schema, notes)
        elif _HARMLESS.search(" ".join(words(heading))) or _is_outranked(table, name, schema):
            harmless.append(heading)
        elif concerns := [each for each in schema.concerns if _shows(each, table, name)]:
            open_ones = [each for each in concerns if not _is_settled(each, table, name)]
            if open_ones and schema.lenient:
                unknown.append(heading)
            elif open_ones:
                _raise(open_ones[0], table, name, schema, notes)
            else:
                harmless.append(heading)
        else:
            unknown.append(heading)
    if harmless:
        notes.assumptions.append(f"{table.path}: columns not used: {quoted(harmless)}.")
    if unknown:
        way_on = ", map it with --column" if schema.vocabulary else ", rename it"
        notes.warnings.append(
            f"{table.path}: columns not understood, and not used: {quoted(unknown)}. "
            f"If one bears on the {schema.kind}{way_on}."
        )


def _names(concern: Concern, heading: str) -> bool:
    return bool(re.search(rf"\b(?:{concern.heading})\b", " ".join(words(heading))))


def _shows(concern: Concern, table: Table, name: str) -> bool:
    if _names(concern, table.headings[name]):
        return True
    test = concern.cell
    signs = table.where(name, lambda text: bool(text and test and test(text)))
    return bool(2 * signs.sum() >= table.where(name, bool).sum())


def _is_settled(concern: Concern, table: Table, name: str) -> bool:
    said = np.zeros(len(table), dtype=np.bool_)
    for column in concern.settled_by:
        said |= table.where(column, bool)
    return bool(said[table.where(name, bool)].all())


def _is_outranked(table: Table, name: str, schema: Schema) -> bool:
    """A better heading has taken its column, and is filled wherever this one is."""
    column = schema.column(table.headings[name])
    return bool(column and table.where(column, bool)[table.where(name, bool)].all())


def _counts_rows(table: Table, name: str) -> bool:
    """A data frame's index, which has no heading."""
    cells = table.distinct(name)
    numbered = len(cells) == len(table) and all(cell.isdecimal() for cell in cells)
    if table.headings[name] or name != f"{UNREAD}1" or not numbered:
        return False
    return cells == sorted(cells, key=int)


def _sample(table: Table, name: str) -> tuple[int, str]:
    row = int(np.argmax(table.where(name, bool)))
    return int(table.lines[row]), quote(table.cell(name, row))


def _no_heading(table: Table, name: str, schema: Schema, notes: Notes) -> None:
    line, cell = _sample(table, name)
    fault = f"column {name.removeprefix(UNREAD)} has no heading, but holds {cell}"
    is_prose = all(re.search(r"[^\W\d]{3}", text) for text in table.distinct(name) if text)
    telling = any(each.grave and _shows(each, table, name) for each in schema.concerns)
    if schema.strict and not schema.lenient and (telling or not is_prose):
        table.problems.add(line, f"{fault}; give it a heading, or `notes` to leave it unread")
    else:
        notes.warnings.append(f"{table.problems.at(line)}: {fault}, which is not read.")


def _raise(concern: Concern, table: Table, name: str, schema: Schema, notes: Notes) -> None:
    heading, (line, cell) = table.headings[name], _sample(table, name)
    fault = (
        f"column {quote(heading)} holds {cell} and may be about {concern.topic}, but is not read"
    )
    remedies = []
    if concern.columns:
        names = listing(concern.columns).replace(" and ", " or ")
        flag = f" (--column {quote(f'NAME={heading}')})" if schema.vocabulary else ""
        remedies.append(f"If it is, name it {names}{flag}")
    if schema.vocabulary:
        remedies.append(f"If it does not matter, give --column {quote(f'ignore={heading}')}")
    message = ". ".join([fault, *remedies])
    if concern.grave and schema.strict:
        table.problems.add(line, message)
    else:
        notes.warnings.append(f"{table.problems.at(line)}: {message}.")
