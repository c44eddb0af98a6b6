"""Split a cell into work ids, which may themselves hold the separator."""

import re
from collections.abc import Iterable

from roadmaint.loaders.tables.cells import identifier
from roadmaint.loaders.tables.messages import MOST_PROBLEMS, suggestion
from roadmaint.wording import quote


class WorkLists:
    """Reads lists of the given ids, between which any of the `separators` may stand."""

    def __init__(self, ids: Iterable[str], separators: str) -> None:
        self._ids = set(ids)
        inner = (sum(map(work.count, separators)) for work in self._ids)
        self._most_pieces = 1 + max(inner, default=0)
        self._separators = separators
        self._suggestions = MOST_PROBLEMS  # they are slow, and no more errors are shown

    def split(self, text: str) -> tuple[str, ...]:
        """The one way to read the text as known ids. Raises ValueError for none or several."""
        # An id may begin or end with a separator, so a cut may fall on either side of any.
        marks = [at for at, letter in enumerate(text) if letter in self._separators]
        starts, ends = [0, *(at + 1 for at in marks)], [*marks, len(text)]
        readings: list[set[tuple[str, ...]]] = [{()}]  # of the text before each piece
        for last, end in enumerate(ends):
            found = set() if text[starts[last] : end].strip() else set(readings[last])
            for first in range(max(0, last + 1 - self._most_pieces), last + 1):
                work = identifier(text[starts[first] : end].strip())
                if work == "and" and work not in self._ids and " " in self._separators:
                    found |= readings[first]
                elif work in self._ids:
                    found |= {(*before, work) for before in readings[first]}
            readings.append(set(sorted(found)[:2]))  # two are enough to prove ambiguity
        if len(readings[-1]) > 1:
            one, other = (" and ".join(map(quote, works)) for works in sorted(readings[-1]))
            raise ValueError(f"may mean {one}, or {other}; rename one of these works")
        if not readings[-1]:
            stuck = max(piece for piece, found in enumerate(readings) if found)
            unknown = text[starts[stuck] : ends[stuck]].strip()
            if " " in self._separators:
                unknown = re.split("[;,+|&]", text[starts[stuck] :])[0].strip()
            self._suggestions -= 1
            near = suggestion(unknown, self._ids) if self._suggestions >= 0 else ""
            raise ValueError(f"names an unknown work, {quote(unknown)}{near}")
        return readings[-1].pop()
