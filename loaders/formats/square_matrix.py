"""Read demand that is laid out as a square, with its zones along the top and down the side."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from roadmaint.loaders.tables import size_limits
from roadmaint.loaders.tables.cells import clean, identifier, is_total
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.loaders.tables.schema import words
from roadmaint.loaders.tables.table import Row
from roadmaint.options.loading import LoadOptions
from roadmaint.wording import quote, quoted

MATRIX_HEADER = ("origin", "destination", "trips")
MATRIX_HINT = "; a matrix needs its zones along the top and down the side, and an empty corner"
_ENDS = dict.fromkeys(("origin", "origins", "orig", "from", "o", "i"), "origins")
_ENDS |= dict.fromkeys(("destination", "destinations", "dest", "to", "d", "j"), "destinations")
_NO_TRIPS = {"", "0", "0.0", "-"}


def matrix_start(rows: Sequence[Sequence[str]]) -> int | None:
    """The row that heads a matrix, if one does."""
    filled = [(at, row) for at, row in enumerate(rows) if clean("".join(row))]
    for place, (at, row) in enumerate(filled):
        zones = {_zone(cell) for cell in row[1:]} - {""}
        below = [_zone(later[0]) for _, later in filled[place + 1 : place + 3]]
        # With a number in the corner, labels could not be told from trips.
        labelled = not _zone(row[0]).replace(".", "").isdecimal()
        if labelled and len(below) == 2 and zones.issuperset(below):
            return at
    return None


def matrix_rows(
    header: Row, rows: Iterable[Row], problems: Problems, options: LoadOptions, notes: Notes
) -> Iterator[Row]:
    """An origin, a destination and the trips, for each cell that has trips."""
    top, headings = header
    turned = _rows_are_destinations(clean(headings[0]), top, problems, options, notes)
    size_limits.check(problems.path, len(headings) - 1, size_limits.ZONES, "zones in a matrix")
    labels = enumerate(map(_zone, headings))
    columns = [(at, zone) for at, zone in labels if at and not is_total(zone)]
    zones = Counter(zone for _, zone in columns if zone)
    if repeated := [zone for zone, count in zones.items() if count > 1]:
        problems.add(top, f"more than one column for zone {quoted(repeated)}")
    line_of: dict[str, int] = {}
    for line, row in rows:
        origin = _zone(row[0])
        if is_total(origin):
            continue
        if origin not in zones:
            problems.add(line, f"zone {quote(origin)} has a row but no column")
        elif line_of.setdefault(origin, line) != line:
            problems.add(line, f"zone {quote(origin)} is already on line {line_of[origin]}")
        else:
            for at, zone in columns:
                if row[at] not in _NO_TRIPS:
                    yield line, (zone, origin, row[at]) if turned else (origin, zone, row[at])
    if missing := [zone for zone in zones if zone not in line_of]:
        problems.add(top, f"the matrix is not square: no row for zone {quoted(missing)}")


def _rows_are_destinations(
    corner: str, line: int, problems: Problems, options: LoadOptions, notes: Notes
) -> bool:
    """A corner that names both ends names the rows first."""
    ends = [_ENDS[word] for word in words(corner) if word in _ENDS]
    rows = options.matrix_rows or (ends[0] if ends else "origins")
    if options.matrix_rows is None and set(ends) == {"destinations"}:
        problems.add(
            line,
            f"the corner {quote(corner)} may name the rows or the columns; "
            "give --matrix-rows origins or destinations",
        )
    guessed = rows == "destinations" and options.matrix_rows is None
    why = f", as its corner {quote(corner)} says" if guessed else ""
    (notes.warnings if guessed else notes.assumptions).append(
        f"{problems.path} is a matrix: its rows are {rows}{why} (--matrix-rows)."
    )
    return rows == "destinations"


def _zone(cell: str) -> str:
    with suppress(ValueError):
        return identifier(clean(cell))
    return cell
