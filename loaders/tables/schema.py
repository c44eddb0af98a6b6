"""The columns that a kind of table has, and how a header is matched to them."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.cells import clean
from roadmaint.loaders.tables.messages import Notes, Problems
from roadmaint.wording import quote, quoted

FROM_NODE = "from from_node_id from_id init_node tail tail_node a_node start_node source"
TO_NODE = "to to_node_id to_id term_node head head_node b_node end_node target"

_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]$")
_LAST_WORD = re.compile(r"(.+?)[ _]+(?:in[ _])?([a-zA-Z/%]+)")
_NEAR = 0.8  # one slip in five letters; "notes" and "contractor" stay clear of every column


@dataclass(frozen=True)
class Schema:
    """One kind of table."""

    kind: str
    columns: Mapping[str, str]  # each name's synonyms, separated by spaces
    required: tuple[str, ...]
    numeric: tuple[str, ...]  # these show which decimal mark a file uses
    # Where a blank has grave effects, any column that might have been meant is an error.
    strict: bool = False
    # The quantity of each column whose heading may name a unit that is then applied.
    measured: Mapping[str, str] = field(default_factory=dict)
    stand_ins: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # for required columns
    rare: tuple[str, ...] = ()  # never offered as what a heading might have meant

    @property
    def no_header(self) -> str:
        expected = ", ".join(self.required or list(self.columns)[:5])
        return f"no header for {self.kind}, with columns such as {expected}"

    @cached_property
    def _by_key(self) -> dict[str, str]:
        return {
            _key(spelling): name
            for name, synonyms in self.columns.items()
            for spelling in (name, *synonyms.split())
        }

    def column(self, heading: str) -> str | None:
        """The column that a heading names."""
        if name := self._by_key.get(_key(heading)):
            return name
        if parts := _LAST_WORD.fullmatch(heading[:200].strip()):  # as in length_km
            name = self._by_key.get(_key(parts[1]))
        return name if name and self.unit(name, heading) else None

    def unit(self, name: str, heading: str) -> str | None:
        """The known unit that a column's heading names."""
        heading = heading[:200].strip()
        bracket, last = _UNIT.search(heading), _LAST_WORD.fullmatch(heading)
        text = bracket[0][1:-1] if bracket else last[2] if last else ""
        return units.named(text, self.measured.get(name, ""))

    def suffices(self, row: Sequence[str]) -> bool:
        """Whether this row has the columns that such a table needs."""
        names = {name for cell in row if (name := self.column(cell))}
        if not self.required:
            return "link_id" in names or {"from_node", "to_node"} <= names
        return not self._lacking(names)

    def _lacking(self, names: Collection[str]) -> list[str]:
        return [
            name
            for name in self.required
            if not any(each in names for each in (name, *self.stand_ins.get(name, ())))
        ]

    def score(self, row: Sequence[str]) -> int:
        """How many columns this row would name, were it the header."""
        return len({self.column(cell) for cell in row} - {None})

    def match(self, header: Sequence[str], path: Path, line: int, notes: Notes) -> dict[str, int]:
        """Find each column's position, and account for the headings that name none."""
        problems = Problems(path)
        header = [clean(heading) for heading in header]
        found = self._positions(header, line, problems)
        unread = [text for at, text in enumerate(header) if text and at not in found.values()]
        meant, lacking = set(), self._lacking(found)
        for heading in unread:
            name = self._near(heading)
            if name is None or name in found or name in self.rare:
                continue
            message = f"unknown column {quote(heading)}; did you mean {name!r}?"
            if self.strict or name in lacking:
                meant.add(name)
                problems.add(line, message)
            else:
                notes.warnings.append(f"{problems.at(line)}: {message}")
        for name in lacking:
            if name not in meant:
                problems.add(line, f"no {name} column among {quoted(header, most=15)}")
        problems.check()
        if unread:
            remarks = notes.warnings if self.strict else notes.assumptions
            remarks.append(f"{path}: columns not used: {quoted(unread)}.")
        for name, position in found.items():
            unknown = _UNIT.search(header[position]) and not self.unit(name, header[position])
            if name in self.numeric and unknown:
                notes.warnings.append(
                    f"{path}: {quote(header[position])} is read as {name}, "
                    "and its unit is not converted."
                )
        return found

    def _positions(self, header: Sequence[str], line: int, problems: Problems) -> dict[str, int]:
        claims: dict[str, list[int]] = {}
        for position, heading in enumerate(header):
            if name := self.column(heading):
                claims.setdefault(name, []).append(position)
        found = {}
        for name, positions in claims.items():
            # A column's own name beats a synonym, as with link_id beside a GIS's id.
            best = [at for at in positions if _key(header[at]) == _key(name)] or positions
            if len(best) > 1:
                rivals = quoted([header[at] for at in best])
                problems.add(line, f"columns {rivals} all mean {name}; keep one")
            found[name] = best[0]
        return found

    def _near(self, heading: str) -> str | None:
        key = _key(heading)
        if near := difflib.get_close_matches(key, self._by_key, n=1, cutoff=_NEAR):
            return self._by_key[near[0]]
        for name in self.columns:
            own = _key(name)
            swapped = sorted(key) == sorted(own)
            shortened = len(key) >= 3 and own.startswith(key)
            # "cap_factor" and "capacity_pct" are far from their column, but must not close a road.
            shares_word = any(word in key and word in own for word in ("capac", "factor"))
            if swapped or shortened or shares_word:
                return name
        return None


def _key(heading: str) -> str:
    text = _UNIT.sub("", unicodedata.normalize("NFKC", clean(heading[:200])))
    return re.sub(r"[\W_]+", "", text.casefold())
