"""What a load has to tell the user: errors by file and line, assumptions and warnings."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from roadmaint.errors import InputError
from roadmaint.wording import counted, quote

SKIPPING = "--skip-bad leaves out the works of bad rows, and lists them."
MOST_PROBLEMS = 20
MOST_OF_A_KIND = 5  # so that one fault on every row does not hide the others


@dataclass
class Notes:
    """Remarks that do not stop a load. A warning could change the answer, if it is not heeded."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Problems:
    """One file's errors, gathered so that they can be mended in one go."""

    def __init__(self, path: Path, *, place: str = "line") -> None:
        self.path = path
        self.place = place
        self._shown: list[tuple[int, str]] = []
        self._count = 0
        self.way_on = ""  # past any faults of rows
        self.set_aside: dict[int, str] | None = None  # by line, where a bad row stops no other
        self.labels: dict[int, str] = {}  # by line: the first cell of a row that could not be read

    def at(self, line: int) -> str:
        return f"{self.path}, {self.place} {line}" if line else str(self.path)

    def add(self, line: int, message: str) -> None:
        if (line, message) in self._shown:  # a column may be read more than once
            return
        self._count += 1
        if len(self._shown) < MOST_PROBLEMS:
            self._shown.append((line, message))

    def add_row(self, line: int, message: str) -> None:
        """A fault of one row alone."""
        if self.set_aside is None:
            self.add(line, message)
        else:
            self.set_aside.setdefault(line, message)

    def add_unshown(self, count: int) -> None:
        """Count errors that are not worth wording, as they repeat those shown."""
        self._count += max(count, 0)

    def check(self) -> None:
        """Raise all that were gathered, if any were."""
        if not self._count:
            return
        lines = [f"{self.at(line)}: {message}" for line, message in sorted(self._shown)]
        if self._count > len(lines):
            lines.append(f"… and {counted(self._count - len(lines), 'more error')} in {self.path}")
        if self.way_on:
            lines.append(self.way_on)
        raise InputError("\n".join(lines))


def suggestion(text: str, known: Iterable[str]) -> str:
    """The end of a message that offers the nearest known name, if one is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(text.casefold(), by_folded, n=1, cutoff=0.75)
    return f"; did you mean {quote(by_folded[near[0]])}?" if near else ""


def first_few(warnings: list[str]) -> list[str]:
    """Of several alike, the first, and a count of the rest."""
    if (more := len(warnings) - MOST_OF_A_KIND) <= 0:
        return warnings
    return [*warnings[:MOST_OF_A_KIND], f"… and {more:,} more like that."]
