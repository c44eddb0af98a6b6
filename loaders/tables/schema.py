"""The columns that a kind of table has, and what a heading means among them."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from roadmaint.loaders.tables import units
from roadmaint.loaders.tables.cells import clean

FROM_NODE = "from from_node_id from_id init_node tail tail_node a_node start_node source"
TO_NODE = "to to_node_id to_id term_node head head_node b_node end_node target"
CUBE_ENDS = {"a": "from_node", "b": "to_node"}
IGNORE = "ignore"

# Of two headings for one column, the lower rank wins.
MAPPED, EXACT, SYNONYM, LOOSE, CUT_SHORT = range(5)

_BRACKET = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_BETWEEN_WORDS = re.compile(r"[ _,:/-]+|(?<=[a-z])(?=[A-Z])")
_FILLERS = {"of", "the", "number", "no", "nr", "num"}
_SHAPEFILE_LETTERS = 10


class Meaning(NamedTuple):
    """What a heading says."""

    name: str
    rank: int
    unit: str | None = None
    aside: str = ""  # words in brackets that were not understood


class Concern(NamedTuple):
    """Something that could change the answer, and the signs that a column is about it."""

    topic: str
    heading: str  # a pattern, sought among the heading's words
    cell: Callable[[str], object] | None = None  # true of most of its cells
    columns: tuple[str, ...] = ()  # that could read it
    settled_by: tuple[str, ...] = ()  # a row that fills one of these has said enough
    grave: bool = True  # else it draws only a warning


class Vocabulary(NamedTuple):
    """What a user has said about one file. Headings and cells are held by `key`."""

    renamed: Mapping[str, tuple[str, str]] = {}  # a heading: as it was typed, and its column
    words: Mapping[str, Mapping[str, str]] = {}  # a column: its cells, and what they stand for
    skip: Mapping[str, Collection[str]] = {}  # a heading: the cells whose rows are left out
    only: Mapping[str, Collection[str]] = {}  # a heading: the cells whose rows alone are kept
    spare: Sequence[tuple[str, str]] = ()  # a column, and a heading that fills its blanks


@dataclass(frozen=True)
class Schema:
    """One kind of table."""

    kind: str
    columns: Mapping[str, str]  # each name's synonyms, and after a | the looser ones
    required: tuple[str, ...]
    numeric: tuple[str, ...]  # these show which decimal mark a file uses
    # Where a blank has grave effects, any column that might have been meant is an error.
    strict: bool = False
    measured: Mapping[str, str] = field(default_factory=dict)  # the quantity of each with a unit
    stand_ins: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # for required columns
    rare: tuple[str, ...] = ()  # never offered as what a heading might have meant
    dated: tuple[str, ...] = ()
    keys: tuple[str, ...] = ()  # a row of totals has none of these
    paired: Mapping[str, str] = field(default_factory=dict)  # headings that count only together
    concerns: Sequence[Concern] = ()
    # A column whose cells all pass the test is another, if the file lacks that: name, test, other.
    unless: Sequence[tuple[str, Callable[[str], object], str]] = ()
    vocabulary: Vocabulary | None = None  # None where users can't give one
    any_of: tuple[str, ...] = ()  # of rival headings for one of these, the first is read
    tolerant: bool = False  # a bad row is set aside
    lenient: bool = False  # a column that is not read draws only a warning

    @property
    def no_header(self) -> str:
        expected = ", ".join(self.required or list(self.columns)[:5])
        way_on = ", or map yours with --column" if self.vocabulary else ""
        return f"no header for {self.kind}; head the columns with names such as {expected}{way_on}"

    @cached_property
    def spellings(self) -> dict[str, Meaning]:
        found: dict[str, Meaning] = {}
        for name, listed in self.columns.items():
            close, _, loose = listed.partition("|")
            for rank, texts in ((EXACT, name), (SYNONYM, close), (LOOSE, loose)):
                found |= {text: Meaning(name, rank) for text in texts.split()}
        return found

    @cached_property
    def by_key(self) -> dict[str, Meaning]:
        return {key(text): meaning for text, meaning in self.spellings.items()}

    def meaning(self, heading: str) -> Meaning | None:
        heading = unicodedata.normalize("NFKC", " ".join(clean(heading[:200]).split()))
        if not self.vocabulary or key(heading) not in self.vocabulary.renamed:
            return self._read(heading) or self._cut_short(heading)
        if (own := self._read(self.vocabulary.renamed[key(heading)][1])) is None:
            return None
        return Meaning(own.name, MAPPED, own.unit or self._unit_in(heading, own.name))

    def meanings(self, header: Sequence[str]) -> list[Meaning | None]:
        keys = [key(heading) for heading in header]
        paired = self.paired if self.paired.keys() <= set(keys) else {}
        return [
            Meaning(paired[text], LOOSE) if text in paired else self.meaning(heading)
            for text, heading in zip(keys, header, strict=True)
        ]

    def column(self, heading: str) -> str | None:
        """The column that a heading names."""
        meaning = self.meaning(heading)
        return meaning and meaning.name

    def named_in(self, row: Sequence[str]) -> set[str]:
        """The columns that this row would name, were it the header."""
        return {meaning.name for meaning in self.meanings(row) if meaning}

    def score(self, row: Sequence[str]) -> int:
        """How like a header a row is. A pair counts for little, as ids may look like one."""
        alone = {self.column(cell) for cell in row} - {None}
        return 2 * len(alone) + (len(self.named_in(row)) > len(alone))

    def suffices(self, row: Sequence[str]) -> bool:
        """Whether this row has the columns that such a table needs."""
        names = self.named_in(row)
        if not self.required:
            alone = names & {"link_id", "geometry", "street"}
            return bool(alone) or {"from_node", "to_node"} <= names or {"x", "y"} <= names
        return not self.lacking(names)

    def lacking(self, names: Collection[str]) -> list[str]:
        return [
            name
            for name in self.required
            if not any(each in names for each in (name, *self.stand_ins.get(name, ())))
        ]

    def _read(self, heading: str) -> Meaning | None:
        bracket = _BRACKET.search(heading)
        stem, aside = (heading[: bracket.start()], bracket[1]) if bracket else (heading, "")
        for text, left in ((heading, ""), (stem, aside)):
            if found := self._plain(text):
                known = units.named(left, self.measured.get(found.name, ""))
                unit = self._unit_in(heading, found.name)
                return found._replace(unit=unit, aside="" if known else left)
        for before, after in _cuts(stem.strip()):  # as in length_km, or percent capacity lost
            for text, rest in ((before, after), (after, before)):
                found = self._plain(text)
                unit = found and units.named(rest, self.measured.get(found.name, ""))
                if found and unit and (text is before or unit == "%"):
                    return found._replace(unit=unit, aside=aside)
        return None

    def _plain(self, text: str) -> Meaning | None:
        if found := self.by_key.get(key(text)):
            return found
        found = self.by_key.get("".join(word for word in words(text) if word not in _FILLERS))
        return found and found._replace(rank=LOOSE)

    def _unit_in(self, heading: str, name: str) -> str | None:
        if (quantity := self.measured.get(name)) is None:
            return None
        bracket = _BRACKET.search(heading)
        texts = [bracket[1]] if bracket else []
        texts += [heading, *(after for _, after in _cuts(heading))]
        texts += [*re.findall("%", heading), *units.CURRENCY.findall(heading)]
        return next(filter(None, (units.named(text, quantity) for text in texts)), None)

    def _cut_short(self, heading: str) -> Meaning | None:
        """A shapefile keeps ten letters of a name."""
        if len(heading) != _SHAPEFILE_LETTERS:
            return None
        found = [each for text, each in self.spellings.items() if text.startswith(heading.lower())]
        names = {each.name for each in found}
        if len(names) > 1 and not self.strict:
            names = {each.name for each in found if each.rank == EXACT}
        return Meaning(names.pop(), CUT_SHORT) if len(names) == 1 else None


def key(text: str) -> str:
    """What is left of a heading or a word without its case, spacing and signs."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", clean(text[:200])).casefold())


def words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])
    return re.findall(r"[^\W_]+", spaced.casefold())


def _cuts(heading: str) -> Iterator[tuple[str, str]]:
    for gap in _BETWEEN_WORDS.finditer(heading):
        yield heading[: gap.start()], heading[gap.end() :]
